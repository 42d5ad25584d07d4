export type Color = "accent" | "red" | "green" | "yellow" | "blue" | "magenta";
export type Shade = "added" | "removed" | "raised";

export interface Style {
  color?: Color;
  /** A background. It is only an extra: a terminal whose colours are unknown shows none. */
  shade?: Shade;
  bold?: boolean;
  dim?: boolean;
  italic?: boolean;
  underline?: boolean;
  strike?: boolean;
}

export interface Span extends Style {
  text: string;
}

/** One row of the screen. */
export type Line = Span[];

/** Control characters but line feed, and the marks that reorder or hide text. */
const HIDDEN = /[^\P{Cc}\n]|[\u200b\u2028-\u202e\u2060\u2066-\u2069]/gu;
const ASCII = /^[ -~]*$/;

let segmenter: Intl.Segmenter | undefined;

/** Spells out all that could steer the terminal, or make a command look like another. */
export function visible(text: string): string {
  return text
    .replace(/\r(?=\n|$)/g, "")
    .replace(HIDDEN, (found) =>
      found === "\t" ? "    " : `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
}

/** All text reaches the screen through here. */
export function span(text: string, style?: Style): Span {
  return { ...style, text: visible(text) };
}

export const dim = (text: string): Span => span(text, { dim: true });
export const bold = (text: string): Span => span(text, { bold: true });
export const spaces = (count: number, style?: Style): Span => span(" ".repeat(Math.max(0, count)), style);

export function widthOf(line: Line): number {
  return line.reduce((sum, { text }) => sum + Bun.stringWidth(text), 0);
}

function* graphemes(text: string): Iterable<string> {
  if (ASCII.test(text)) return yield* text;
  segmenter ??= new Intl.Segmenter();
  for (const { segment } of segmenter.segment(text)) yield segment;
}

/** Breaks at line feeds and between words. With `exact`, it breaks anywhere and keeps every space. */
export function wrap(spans: Line, width: number, { exact = false } = {}): Line[] {
  const lines: Line[] = [];
  let line: Line = [];
  let used = 0;
  let source: Span | undefined;

  const add = (from: Span, text: string, size: number): void => {
    const last = line.at(-1);
    if (last && source === from) last.text += text;
    else line.push({ ...from, text });
    source = from;
    used += size;
  };
  const endLine = (): void => {
    lines.push(line);
    line = [];
    used = 0;
  };

  for (const from of spans) {
    for (const [word] of from.text.matchAll(/\n| +|[^ \n]+/g)) {
      const size = Bun.stringWidth(word);
      if (word === "\n") endLine();
      else if (used + size <= width) add(from, word, size);
      else if (!exact && word[0] === " ") used = width;
      else if (!exact && size <= width / 2) {
        endLine();
        add(from, word, size);
      } else {
        for (const grapheme of graphemes(word)) {
          const cells = Bun.stringWidth(grapheme);
          if (used > 0 && used + cells > width) endLine();
          add(from, grapheme, cells);
        }
      }
    }
  }
  endLine();
  return lines;
}

/** One row of at most `width` cells, with an ellipsis if anything is left out. */
export function clip(spans: Line, width: number): Line {
  const flat = spans.map((each) => ({
    ...each,
    text: each.text.slice(0, 8 * width).replace(/\s*\n\s*/g, " "),
  }));
  if (widthOf(flat) <= width) return flat;
  return width < 2 ? [] : [...(wrap(flat, width - 1, { exact: true })[0] ?? []), dim("…")];
}

/** `left`, with `right` at the far edge. `left` gives way. */
export function spread(left: Line, right: Line, width: number): Line {
  const end = clip(right, width);
  const start = clip(left, width - widthOf(end) - (end.length > 0 ? 2 : 0));
  return [...start, spaces(width - widthOf(start) - widthOf(end)), ...end];
}

/** Puts `first` in front of the first line, and `rest` in front of the others. */
export function indent(lines: Line[], first: Span, rest = spaces(widthOf([first]))): Line[] {
  return lines.map((line, at) => [at === 0 ? first : rest, ...line]);
}

/** The line, filled up to `width`, on a background. */
export function shaded(line: Line, width: number, shade: Shade): Line {
  return [...line, spaces(width - widthOf(line))].map((each) => ({ ...each, shade }));
}
