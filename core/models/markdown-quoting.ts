const FENCE_START = /^[\s>]*(?:(?:[-*+]|\d+[.)]) +)?(`{3,}(?=[^`]*$)|~{3,})/;
const FENCE_END = /^[\s>]*(`{3,}|~{3,})\s*$/;
const INDENTED_OR_QUOTED = /^( {4}|\t| *>)/;
const HEAD_LENGTH = 1000;

/** Follows Markdown as it streams, to tell whether the next character would be in code or in a quotation. */
export class MarkdownQuoting {
  #fence = "";
  /** The number of backticks that opened the current inline code. */
  #span = 0;
  /** The start of the current line, which is enough to tell its kind. */
  #head = "";
  #unread = "";

  push(text: string): void {
    for (const [index, piece] of text.split("\n").entries()) {
      if (index > 0) this.#endLine();
      if (this.#head.length < HEAD_LENGTH) this.#head += piece.slice(0, HEAD_LENGTH);
      this.#unread += piece;
    }
  }

  isQuoting(): boolean {
    if (this.#fence || FENCE_START.test(this.#head) || INDENTED_OR_QUOTED.test(this.#head)) return true;
    this.#readSpans();
    return this.#span > 0;
  }

  #endLine(): void {
    if (this.#fence) {
      if (FENCE_END.exec(this.#head)?.[1]?.startsWith(this.#fence)) this.#fence = "";
    } else {
      this.#fence = FENCE_START.exec(this.#head)?.[1] ?? "";
      // Inline code can span lines, but not paragraphs.
      if (this.#fence || this.#head.trim() === "") this.#span = 0;
      else this.#readSpans();
    }
    this.#head = "";
    this.#unread = "";
  }

  #readSpans(): void {
    for (const [, backslash = "", ticks = ""] of this.#unread.matchAll(/(\\?)(`+)/g)) {
      if (this.#span === 0) this.#span = ticks.length - backslash.length;
      else if (this.#span === ticks.length) this.#span = 0;
    }
    this.#unread = "";
  }
}
