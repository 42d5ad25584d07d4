import { indentOf } from "./edit/indent.ts";
import { findPlaceholder } from "./edit/placeholder.ts";
import { normalizeEnds } from "./text/lines.ts";

/** Lines that go on with the statement above them, though they are indented no deeper. */
const CONTINUES = /^\s*([)\]{}]|<\/|(end|else|elif|except|finally|fi|done|esac)\b)/;
/** What a definition keeps when its parameters or its value change. */
const HEAD = /^[^(={:]*[\w$>\]]\s*[(={:]/;

/**
 * A file's text with a code block in it. The block replaces the selected lines. With none selected, each of its
 * statements replaces the one in the file that starts alike, and new ones go beside those, or at the end.
 */
export function placeCode(
  text: string,
  code: string,
  selected?: { startLine: number; endLine: number },
): string {
  const block = normalizeEnds(code).replace(/^\n+/, "").trimEnd().split("\n");
  if (text.trim() === "") return `${block.join("\n")}\n`;

  const lines = normalizeEnds(text).split("\n");
  if (selected) {
    const start = selected.startLine - 1;
    const placed = indented(block, indentOf(lines.slice(start).find((line) => line.trim()) ?? ""));
    return [...lines.slice(0, start), ...placed, ...lines.slice(selected.endLine)].join("\n");
  }

  const find = finder(lines);
  const pieces: string[][] = [];
  let done = 0;
  let fresh: string[] = [];
  let indent = "";
  for (const statement of statements(block)) {
    const start = find(statement[0] ?? "");
    if (start === undefined || start < done) {
      fresh.push(...statement);
      continue;
    }
    indent = indentOf(lines[start] ?? "");
    pieces.push(lines.slice(done, start), indented([...trimmedStart(fresh), ...statement], indent));
    done = statementEnd(lines, start);
    fresh = [];
  }

  if (done === 0) return `${normalizeEnds(text).trimEnd()}\n\n${indented(fresh, "").join("\n")}\n`;
  return [...pieces.flat(), ...indented(fresh, indent), ...lines.slice(done)].join("\n");
}

/** The block's outermost statements and blank lines, without those that only say "the rest stays". */
function statements(block: string[]): string[][] {
  const found: string[][] = [];
  for (let at = 0; at < block.length; ) {
    const line = block[at] ?? "";
    const end = line.trim() ? statementEnd(block, at) : at + 1;
    if (end > at + 1 || findPlaceholder(line, "") === undefined) found.push(block.slice(at, end));
    at = end;
  }
  return found;
}

function statementEnd(lines: string[], start: number): number {
  const depth = indentOf(lines[start] ?? "").length;
  let end = start + 1;
  for (let at = end; at < lines.length; at++) {
    const line = lines[at] ?? "";
    if (!line.trim()) continue;
    const own = indentOf(line).length;
    if (own < depth || (own === depth && !CONTINUES.test(line))) break;
    end = at + 1;
  }
  return end;
}

/** Finds the only line of the file that is the same, or else the only one with the same head. */
function finder(lines: string[]): (line: string) => number | undefined {
  const keysOf = (line: string): string[] => [line.trim(), HEAD.exec(line.trim().slice(0, 200))?.[0] ?? ""];
  const places = new Map<string, number | undefined>();
  for (const [at, line] of lines.entries()) {
    for (const key of new Set(keysOf(line))) if (key) places.set(key, places.has(key) ? undefined : at);
  }
  return (line) =>
    keysOf(line)
      .map((key) => places.get(key))
      .find((at) => at !== undefined);
}

function trimmedStart(lines: string[]): string[] {
  const first = lines.findIndex((line) => line.trim());
  return first === -1 ? [] : lines.slice(first);
}

function indented(lines: string[], indent: string): string[] {
  const own = indentOf(lines.find((line) => line.trim()) ?? "");
  return lines.map((line) => (line.trim() && line.startsWith(own) ? indent + line.slice(own.length) : line));
}
