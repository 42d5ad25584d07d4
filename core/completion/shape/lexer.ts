import type { Language } from "../languages.ts";

export const CLOSER_OF: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

/** What ends the string or comment that the text is inside of. A line comment is ended by `\n`. */
export type Inside = string | undefined;

export type Token =
  | { type: "open" | "close"; at: number; bracket: string }
  /** A string or comment ends here, with the mark that `Inside` names. */
  | { type: "leave"; at: number }
  | { type: "newline"; at: number; inside: Inside };

/** Gives the brackets and line ends of code, and returns what its end is inside of. */
export function lex(text: string, language: Language, from: Inside, visit: (token: Token) => void): Inside {
  let inside = from;
  for (let at = 0; at < text.length; at++) {
    const character = text[at] as string;
    if (character === "\n") {
      // A quote that is still open here was more likely an apostrophe, or part of a pattern.
      if (inside === "\n" || inside === '"' || inside === "'") inside = undefined;
      visit({ type: "newline", at, inside });
    } else if (inside) {
      if (character === "\\" && text[at + 1] !== "\n") at++;
      else if (character === inside[0] && text.startsWith(inside, at)) {
        visit({ type: "leave", at });
        at += inside.length - 1;
        inside = undefined;
      }
    } else if (!language.prose && !/[\w ]/.test(character)) {
      const inert = inertLength(text, at, language);
      const entered = entering(text, at, language);
      if (inert > 0) at += inert - 1;
      else if (entered) {
        inside = entered[1];
        at += entered[0].length - 1;
      } else if (character === "\\") at += text[at + 1] === "\n" ? 0 : 1;
      else if ("([{".includes(character)) visit({ type: "open", at, bracket: character });
      else if (")]}".includes(character)) visit({ type: "close", at, bracket: character });
    }
  }
  return inside;
}

function inertLength(text: string, at: number, { inert }: Language): number {
  if (!inert) return 0;
  inert.lastIndex = at;
  return inert.exec(text)?.[0].length ?? 0;
}

function entering(text: string, at: number, language: Language): [open: string, close: string] | undefined {
  const { lineComment, blockComment, quotes } = language;
  if (lineComment && text.startsWith(lineComment, at)) return [lineComment, "\n"];
  if (blockComment && text.startsWith(blockComment[0], at)) return blockComment;
  const quote = quotes.find((mark) => text.startsWith(mark, at));
  return quote ? [quote, quote] : undefined;
}

export function indentOf(line: string): string {
  return /^[ \t]*/.exec(line)?.[0] ?? "";
}

/** For comparing depths in a file that may mix tabs and spaces. */
export function depthOf(line: string): number {
  return indentOf(line).replaceAll("\t", "    ").length;
}

export function lineAround(text: string, at: number): string {
  const end = text.indexOf("\n", at);
  return text.slice(at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1, end < 0 ? undefined : end);
}
