import type { Language } from "../languages.ts";
import { depthOf, type Inside, indentOf, lex, lineAround } from "./lexer.ts";

const MAX_LEXED = 3000;
const OPENS_BLOCK = /([{([:]|=>|->|\b(do|then|else|begin))$/;
/** What an editor types ahead of the cursor. */
const ONLY_CLOSERS = /^[\s)\]}>;,:"'`]*$/;

interface Bracket {
  bracket: string;
  /** The depth of its line. */
  depth: number;
  onCursorLine: boolean;
}

/** The place of the cursor, as far as it decides what may be inserted there. All line ends are `\n`. */
export interface Site {
  language: Language;
  /** `line` ends with the line, `statement` when its own brackets close, and `block` when the indentation does. */
  kind: "line" | "statement" | "block";
  before: string;
  after: string;
  previousLine: string;
  /** The next lines that are not blank, trimmed. */
  nextLines: string[];
  inside: Inside;
  /** Open at the cursor, the innermost last. */
  open: Bracket[];
  /** Closed after the cursor without being opened there, the innermost first. */
  closers: Bracket[];
  /** A line less deep than this is outside the block. */
  blockDepth: number;
  /** One level of the file's indentation. Absent when nothing near the cursor is indented. */
  indent?: string;
}

export function siteOf(prefix: string, suffix: string, language: Language): Site {
  const head = fromLineStart(prefix);
  const tail = suffix.slice(0, MAX_LEXED);
  const above = head.split("\n");
  const below = tail.split("\n");
  const before = above.pop() ?? "";
  const after = below.shift() ?? "";
  const previousLine = above.findLast((line) => line.trim()) ?? "";
  const nextLines = below.filter((line) => line.trim());

  const { open, inside } = openBrackets(head, language);
  const isFresh = before.trim() === "";
  const header = isFresh ? previousLine : before;
  const opensBlock = !language.prose && OPENS_BLOCK.test(header.trimEnd());
  const isEmptyBlock = opensBlock && depthOf(nextLines[0] ?? "") <= depthOf(header);

  let kind: Site["kind"] = "statement";
  if (inside || language.prose || !ONLY_CLOSERS.test(after)) kind = "line";
  else if (isEmptyBlock) kind = "block";

  return {
    language,
    kind,
    before,
    after,
    previousLine,
    nextLines: nextLines.slice(0, 3).map((line) => line.trim()),
    inside,
    open,
    closers: unopenedClosers(tail, before, inside, language),
    blockDepth: isEmptyBlock ? depthOf(header) + 1 : depthOf(before),
    indent: indentUnit([...above, before, ...below]),
  };
}

function fromLineStart(prefix: string): string {
  if (prefix.length <= MAX_LEXED) return prefix;
  // A line that starts with a word at the margin is almost never inside a string or a comment.
  const window = prefix.slice(-MAX_LEXED);
  const start = window.search(/\n[a-zA-Z]/);
  return window.slice((start < 0 ? window.indexOf("\n") : start) + 1);
}

function openBrackets(head: string, language: Language): { open: Bracket[]; inside: Inside } {
  const stack: { bracket: string; at: number }[] = [];
  const inside = lex(head, language, undefined, (token) => {
    if (token.type === "open") stack.push(token);
    else if (token.type === "close") stack.pop();
  });
  const lineStart = head.lastIndexOf("\n");
  const open = stack.map(({ bracket, at }) => ({
    bracket,
    depth: depthOf(lineAround(head, at)),
    onCursorLine: at > lineStart,
  }));
  return { open, inside };
}

function unopenedClosers(tail: string, before: string, inside: Inside, language: Language): Bracket[] {
  const closers: Bracket[] = [];
  let nesting = 0;
  let onCursorLine = true;
  lex(tail, language, inside, (token) => {
    if (token.type === "newline") onCursorLine = false;
    else if (token.type === "open") nesting++;
    else if (token.type === "close" && nesting > 0) nesting--;
    else if (token.type === "close") {
      const depth = depthOf(onCursorLine ? before : lineAround(tail, token.at));
      closers.push({ bracket: token.bracket, depth, onCursorLine });
    }
  });
  return closers;
}

function indentUnit(lines: string[]): string | undefined {
  // The stars of a block comment stand one space in.
  const indents = lines
    .filter((line) => !/^\s*\*/.test(line))
    .map(indentOf)
    .filter(Boolean);
  if (indents.length === 0) return undefined;
  if (indents.filter((indent) => indent.startsWith("\t")).length * 2 > indents.length) return "\t";
  return indents.some((indent) => indent.length % 4 === 2) ? "  " : "    ";
}
