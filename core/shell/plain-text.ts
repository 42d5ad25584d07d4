// biome-ignore-all lint/suspicious/noControlCharactersInRegex: they are this file's subject.

/** A longer line is passed on in pieces, and a longer escape is taken for text, so memory stays flat. */
const MAX_HELD = 8192;

const ANY_CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/;
const UNFINISHED_ESCAPE = /\x1b(?:\[[0-?]*[ -/]*|[\]PX^_][^\x07\x1b\n]*\x1b?|[ -/]*)$/;
const BACK_TO_LINE_START = /\x1b\[(?:[01]?G|2K)/g;
const ESCAPE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]PX^_][^\x07\x1b\n]*(?:\x07|\x1b\\)|[ -/]*[0-~])/g;
const UNPRINTABLE = /[\x00-\x07\x0b\x0c\x0e-\x1f\x7f-\x9f]/g;

/** Turns a stream meant for a terminal into the lines that a reader would be left with. */
export class PlainText {
  private escape = "";
  private line = "";

  /** Returns the text that can no longer change, which is whole lines as a rule. */
  push(piece: string): string {
    let text = this.escape + piece;
    this.escape = "";

    if (ANY_CONTROL.test(text)) {
      this.escape = UNFINISHED_ESCAPE.exec(text.slice(-MAX_HELD))?.[0] ?? "";
      text = text
        .slice(0, text.length - this.escape.length)
        .replace(BACK_TO_LINE_START, "\r")
        .replace(ESCAPE, "")
        .replace(UNPRINTABLE, "");
    }

    text = this.line + text;
    const end = text.lastIndexOf("\n") + 1;
    const lines = text.slice(0, end).replaceAll("\r\n", "\n");
    const settled = /[\r\b]/.test(lines) ? lines.split("\n").map(lastDrawn).join("\n") : lines;

    const rest = text.slice(end);
    this.line = lastDrawn(rest) + (rest.endsWith("\r") ? "\r" : "");
    return this.line.length > MAX_HELD ? settled + this.flush() : settled;
  }

  /** The last line as it stands, such as a prompt or a progress bar. */
  get unfinished(): string {
    return lastDrawn(this.line);
  }

  /** Gives up the last line although it may not be finished. */
  flush(): string {
    const line = this.unfinished;
    this.line = "";
    return line;
  }
}

function lastDrawn(line: string): string {
  const drawn = line.split("\r").findLast(Boolean) ?? "";
  if (!drawn.includes("\b")) return drawn;

  const kept: string[] = [];
  for (const character of drawn) {
    if (character === "\b") kept.pop();
    else kept.push(character);
  }
  return kept.join("");
}
