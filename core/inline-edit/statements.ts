import { indentOf } from "../workspace/edit/indent.ts";

/** Lines that go on with the statement above them, though they are indented no deeper. */
const CONTINUES = /^\s*([)\]{}]|<\/|(end|else|elif|except|finally|fi|done|esac)\b)/;

/** The line after the statement that starts at `start`, going by indentation alone. */
export function statementEnd(lines: readonly string[], start: number): number {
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

/** The outermost statements, and each empty line between them. */
export function statementsOf(lines: readonly string[]): string[][] {
  const found: string[][] = [];
  for (let at = 0; at < lines.length; ) {
    const end = lines[at]?.trim() ? statementEnd(lines, at) : at + 1;
    found.push(lines.slice(at, end));
    at = end;
  }
  return found;
}

/** Moves the lines so that the first has this indentation. */
export function indented(lines: readonly string[], indent: string): string[] {
  const own = indentOf(lines.find((line) => line.trim()) ?? "");
  return lines.map((line) => (line.trim() && line.startsWith(own) ? indent + line.slice(own.length) : line));
}
