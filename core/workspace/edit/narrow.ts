import { endOf, normalizeEnds, splitLines, withoutEnd } from "../text/lines.ts";
import type { Splice } from "../text/splice.ts";
import { diffLines } from "./diff-lines.ts";

const PAIRING_REACH = 16;

/**
 * Cuts replacements down to the characters that really change, so that all else keeps its bytes.
 * A changed line keeps its line end, and a new one takes its neighbour's.
 */
export function narrow(text: string, replacements: readonly Splice[]): Splice[] {
  const lineEndNear = lineEndFinder(text);
  const splices: Splice[] = [];

  for (const replacement of replacements) {
    const oldLines = splitLines(text.slice(replacement.start, replacement.end));
    const newLines = splitLines(normalizeEnds(replacement.text));
    let at = replacement.start;
    let index = 0;

    for (const hunk of diffLines(oldLines.map(normalizeEnds), newLines)) {
      for (; index < hunk.oldStart; index++) at += oldLines[index]?.length ?? 0;

      const removed = oldLines.slice(hunk.oldStart, hunk.oldEnd);
      index = hunk.oldEnd;

      for (const [oldLine, line] of paired(removed, newLines.slice(hunk.newStart, hunk.newEnd))) {
        const newLine = endOf(line) ? withoutEnd(line) + (endOf(oldLine) || lineEndNear(at, !oldLine)) : line;
        splices.push(trimmed(at, oldLine, newLine));
        at += oldLine.length;
      }
    }
  }
  return keepEndsApart(
    text,
    splices.filter(({ start, end, text }) => end > start || text !== ""),
  );
}

/** A lone CR that came to stand before a blank line's LF would fuse with it, and a line would be lost. */
function keepEndsApart(text: string, splices: Splice[]): Splice[] {
  let last: string | undefined;

  for (const [index, splice] of splices.entries()) {
    if (splices[index - 1]?.end !== splice.start) last = text[splice.start - 1];
    if (last === "\r" && splice.text.startsWith("\n")) splice.text = `\r${splice.text}`;
    last = splice.text.at(-1) ?? last;

    const next = splices[index + 1]?.start === splice.end ? undefined : text[splice.end];
    if (last === "\r" && next === "\n") splice.text += "\r";
  }
  return splices;
}

/** Pairs each old line with the new one that it most likely became. A line without a partner gets "". */
function* paired(oldLines: string[], newLines: string[]): Generator<[oldLine: string, newLine: string]> {
  const growing = newLines.length > oldLines.length;
  const [fewer, more] = growing ? [oldLines, newLines] : [newLines, oldLines];
  const pair = (one: string, other: string): [string, string] => (growing ? [one, other] : [other, one]);
  let next = 0;

  for (const [index, line] of fewer.entries()) {
    const spare = more.length - next - (fewer.length - index);
    const scores = more
      .slice(next, next + Math.min(spare, PAIRING_REACH) + 1)
      .map((other) => likeness(line, other));
    for (let skip = scores.indexOf(Math.max(...scores)); skip > 0; skip--) yield pair("", more[next++] ?? "");
    yield pair(line, more[next++] ?? "");
  }
  for (const line of more.slice(next)) yield pair("", line);
}

function likeness(one: string, other: string): number {
  const line = one.trim();
  const { start, end } = trimmed(0, line, other.trim());
  return line.length - (end - start);
}

/** For rising offsets: the end of the line there, or for a line put in between two, of the one above. */
function lineEndFinder(text: string): (offset: number, inserted: boolean) => string {
  const ends = /\r\n?|\n/g;
  const last = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r"));
  const endBefore = (offset: number) => endOf(text.slice(Math.max(0, offset - 2), offset));
  let found = { at: -1, end: "\n" };

  return (offset, inserted) => {
    if (offset > last) return endBefore(last + 1) || "\n";
    if (inserted && endBefore(offset)) return endBefore(offset);
    if (found.at < offset) {
      ends.lastIndex = offset;
      const match = ends.exec(text);
      if (match) found = { at: match.index, end: match[0] };
    }
    return found.end;
  };
}

function trimmed(at: number, before: string, after: string): Splice {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  if (head > 0 && isSurrogate(before.charCodeAt(head - 1), 0xd800)) head--;

  let tail = 0;
  while (tail < shorter - head && before[before.length - 1 - tail] === after[after.length - 1 - tail]) tail++;
  if (tail > 0 && isSurrogate(before.charCodeAt(before.length - tail), 0xdc00)) tail--;

  return { start: at + head, end: at + before.length - tail, text: after.slice(head, after.length - tail) };
}

function isSurrogate(unit: number, half: 0xd800 | 0xdc00): boolean {
  return (unit & 0xfc00) === half;
}
