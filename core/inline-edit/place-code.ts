import { diffLines } from "../workspace/edit/diff-lines.ts";
import { indentOf } from "../workspace/edit/indent.ts";
import type { IsGap } from "./gaps.ts";
import { reindenter } from "./reindent.ts";
import { indented, statementEnd, statementsOf } from "./statements.ts";

/** A block may drop this many more lines in one place than it adds. More may be an abbreviation with no mark. */
const MAX_SHRINK = 2;
const MAX_DEPTH = 8;

const NAMED =
  /^(?:[\w()]+ )*?(?:function\*?|def|fn|func|fun|class|interface|struct|enum|trait|type|const|let|var|val) (?:mut )?(?:\([^)]*\) )?[\p{L}\w$]+/u;
/** A method, or a function in a language that has no keyword for one. */
const SIGNATURE =
  /^(?!(?:if|for|while|switch|catch|return|else|await|new|with|using|foreach)\b)[\w$<>[\],*&:~ ]+\((?=[^"'`(]*\)[^;(]*\{$)/;
/** Only at the top level: in a function, a second assignment to a name is usual. */
const ASSIGNED = /^[\w$.]+ ?=(?!=)/;
const VARIABLE = /\b(?:const|let|var|val) |=$/;
/** Comments and decorators, which belong to the definition below them. */
const PREAMBLE = /^\s*(?:\/\/|\/\*|\*|#[ [!]|@)/;

/** What a definition keeps when its parameters or its value change. */
function headOf(line: string): string | undefined {
  const start = line.trim().slice(0, 200);
  return (NAMED.exec(start) ?? SIGNATURE.exec(start) ?? ASSIGNED.exec(line))?.[0];
}

const filled = (lines: readonly string[]): string[] => lines.filter((line) => line.trim());

/** The only line that is the same, or else the only one with the same head. Null when there are several. */
function finder(lines: readonly string[]): (line: string) => number | null | undefined {
  const keysOf = (line: string): string[] => [line.trim(), headOf(line) ?? ""];
  const places = new Map<string, number | null>();
  for (const [at, line] of lines.entries()) {
    for (const key of new Set(keysOf(line))) if (key) places.set(key, places.has(key) ? null : at);
  }
  return (line) =>
    keysOf(line)
      .map((key) => places.get(key))
      .find((at) => at !== undefined);
}

/** The most lines that `after` drops in one place, less those that it puts there. */
export function largestShrink(before: readonly string[], after: readonly string[]): number {
  const [old, next] = [before, after].map((lines) => filled(lines).map((line) => line.trim()));
  return diffLines(old ?? [], next ?? []).reduce(
    (most, { oldStart, oldEnd, newStart, newEnd }) => Math.max(most, oldEnd - oldStart - (newEnd - newStart)),
    0,
  );
}

/** A statement with gaps in it is merged with the old one's body. Any other takes its place. */
function placeStatement(
  old: string[],
  statement: string[],
  isGap: IsGap,
  depth: number,
): string[] | undefined {
  const placed = indented(statement, indentOf(old[0] ?? ""));
  if (!statement.some(isGap)) return largestShrink(old, placed) > MAX_SHRINK ? undefined : placed;

  const isCloser = (line = ""): boolean => indentOf(line) === indentOf(old[0] ?? "");
  if (old.length < 2 || isGap(placed[0] ?? "") || isCloser(old.at(-1)) !== isCloser(placed.at(-1)))
    return undefined;
  const end = isCloser(old.at(-1)) ? -1 : undefined;
  const body = placeAmong(old.slice(1, end), placed.slice(1, end), isGap, depth + 1);
  return body && [placed[0] ?? "", ...body, ...(end ? placed.slice(end) : [])];
}

function placeAmong(lines: string[], block: string[], isGap: IsGap, depth: number): string[] | undefined {
  if (depth > MAX_DEPTH) return undefined;
  const find = finder(lines);
  const pieces: string[][] = [];
  let done = 0;
  let indent = indentOf(filled(lines)[0] ?? "");
  /** New definitions and comments, which go beside a statement that the file has. */
  let fresh: string[] = [];
  /** The block may skip lines here. Inside a statement, that takes a mark. */
  let isOpen = depth === 0;
  const flush = (): void => {
    while (fresh.length > 0 && !fresh.at(-1)?.trim()) fresh.pop();
    pieces.push(indented(fresh, indent));
    fresh = [];
  };

  for (const statement of statementsOf(block)) {
    const [first = ""] = statement;
    if (statement.length === 1 && isGap(first)) {
      // Between two gaps, nothing says where new code goes.
      if (isOpen && filled(fresh).length > 0) return undefined;
      flush();
      isOpen = true;
      continue;
    }

    const start = first.trim() ? find(first) : undefined;
    if (start === undefined) {
      const head = headOf(first);
      const canBeNew = !first.trim() || PREAMBLE.test(first) || (head !== undefined && !VARIABLE.test(head));
      if (!canBeNew || statement.some(isGap)) return undefined;
      fresh = fresh.concat(statement);
      continue;
    }
    if (start === null || start < done) return undefined;

    const skipped = lines.slice(done, start);
    if (!isOpen && filled(skipped).length > 0) return undefined;
    // A new comment or decorator may be meant to replace the old one.
    if (filled(fresh).length > 0 && PREAMBLE.test(skipped.at(-1) ?? "")) return undefined;

    done = statementEnd(lines, start);
    const placed = placeStatement(lines.slice(start, done), statement, isGap, depth);
    if (!placed) return undefined;
    indent = indentOf(lines[start] ?? "");
    const lead = fresh.findIndex((line) => line.trim());
    const spacer = skipped.length === 0 && start > 0 ? fresh.slice(0, Math.max(0, lead)) : [];
    pieces.push(skipped, spacer, lead === -1 ? [] : indented(fresh.slice(lead), indent), placed);
    fresh = [];
    isOpen = false;
  }

  let rest = lines.slice(done);
  if (!isOpen && depth > 0 && filled(rest).length > 0) return undefined;
  if (isOpen && filled(fresh).length > 0) {
    // After a gap, or with nothing to go beside, a new definition goes last.
    if (fresh.every((line) => !line.trim() || PREAMBLE.test(line))) return undefined;
    if (done === 0 && depth === 0 && indentOf(filled(fresh)[0] ?? "") !== "") return undefined;
    pieces.push(rest, fresh[0]?.trim() ? [""] : []);
    rest = [];
  }
  flush();
  return [...pieces, rest].flat();
}

/**
 * `lines` with a code block merged in, or undefined where that would take a guess. With `isSelection`, the block
 * is meant to take their place. Neither has empty lines at its ends.
 */
export function placeCode(
  lines: string[],
  block: string[],
  isGap: IsGap,
  isSelection = false,
): string[] | undefined {
  const isWhole = !block.some(isGap);
  if (filled(lines).length === 0) return isWhole ? block : undefined;
  if (isWhole && isSelection) {
    const placed = block.map(reindenter(lines, lines));
    return largestShrink(lines, placed) > MAX_SHRINK ? undefined : placed;
  }

  const given = new Set(block);
  const kept = filled(lines).filter((line) => given.has(line));
  if (isWhole && kept.length >= 0.7 * filled(lines).length && largestShrink(lines, block) <= 0) return block;

  const usesTabs = (text: string[]): boolean => text.some((line) => line.startsWith("\t"));
  return placeAmong(
    lines,
    usesTabs(lines) === usesTabs(block) ? block : block.map(reindenter([], lines)),
    isGap,
    0,
  );
}

/** The lines that a block is about, if each of its statements is found. A model then need rewrite only these. */
export function spanOfCode(
  lines: string[],
  block: string[],
  isGap: IsGap,
): { start: number; end: number } | undefined {
  const find = finder(lines);
  const firsts = filled(statementsOf(block).map(([first = ""]) => first)).filter((line) => !isGap(line));
  const starts = firsts
    .map(find)
    .filter((start) => typeof start === "number")
    .sort((a, b) => a - b);
  const [start] = starts;
  if (start === undefined || starts.length < firsts.length) return undefined;
  return { start, end: starts.reduce((last, each) => Math.max(last, statementEnd(lines, each)), 0) };
}
