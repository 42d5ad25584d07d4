import type { Splice } from "../text/splice.ts";
import { diffLines } from "./diff-lines.ts";
import { fitIndent, indentOf, type Reindent } from "./indent.ts";
import { indexLines, type LineIndex, lineAt, occurrences, placesOf } from "./line-index.ts";

/** Lines compared beyond the length of the file. Only a search that fits all over the place needs more. */
const SPARE_COMPARISONS = 10_000;
const NEARBY_LINES = 20;

export type LineMatch =
  | { type: "found"; splices: Splice[] }
  | { type: "uneven"; line: number }
  | { type: "repetitive" }
  | { type: "none" };

interface Place {
  /** For each searched line that is not blank, its index in the file. */
  lines: number[];
  /** 0 if the lines are the very same, 1 if they have the same indentation, otherwise 2. */
  distance: number;
  reindent: Reindent;
}

/** Finds whole lines that differ from the search at most in spacing. Only the closest places count. */
export function matchLines(file: LineIndex, searchText: string, replaceText: string): LineMatch {
  const search = indexLines(searchText.replace(/\n$/, ""));
  const body = searchText.endsWith("\n") ? replaceText.replace(/\n$/, "") : replaceText;
  const replace = replaceText === "" ? [] : body.split("\n");

  const places: Place[] = [];
  let uneven: number | undefined;
  let budget = file.lines.length * 2 + SPARE_COMPARISONS;

  for (const start of placesOf(file.keys, search.keys)) {
    budget -= search.lines.length + replace.length;
    if (budget < 0) return { type: "repetitive" };

    const lines = file.filled.slice(start, start + search.keys.length);
    const place = fit(file, search, replace, lines);
    if (place === "uneven") uneven ??= lines[0];
    else if (place) places.push(place);
  }

  const closest = places.reduce((least, { distance }) => Math.min(least, distance), 2);
  const splices = places
    .filter(({ distance }) => distance === closest)
    .map((place) => spliceAt(file, search, replace, place));
  if (splices.length > 0) return { type: "found", splices };
  return uneven === undefined ? { type: "none" } : { type: "uneven", line: uneven };
}

/** For a search that starts or ends inside a line, and differs from the file only in trailing spaces. */
export function matchPartLines(file: LineIndex, search: string, replace: string): Splice[] | undefined {
  const bare = file.lines.map((line) => line.trimEnd()).join("\n");
  const searched = search.split("\n");
  const wanted = searched.map((line, at) => (at < searched.length - 1 ? line.trimEnd() : line)).join("\n");
  const [place, another] = occurrences(bare, wanted);
  if (place === undefined || another !== undefined) return undefined;

  // Widened to whole lines, it is a search like any other.
  const index = indexLines(bare);
  const [first, last] = [lineAt(index, place), lineAt(index, place + wanted.length)];
  const head = bare.slice(index.starts[first], place);
  const tail = (file.lines[last] ?? "").slice(place + wanted.length - (index.starts[last] ?? 0));
  if (/^[ \t]/.test(search) && head !== "" && head.trim() === "") return undefined;

  const region = indexLines(file.lines.slice(first, last + 1).join("\n"));
  const match = matchLines(region, head + search + tail, head + replace + tail);
  if (match.type !== "found") return undefined;

  const offset = file.starts[first] ?? 0;
  return match.splices.map(({ start, end, text }) => ({ start: start + offset, end: end + offset, text }));
}

function fit(
  file: LineIndex,
  search: LineIndex,
  replace: string[],
  lines: number[],
): Place | "uneven" | undefined {
  const pairs = lines.map((line, index) => ({
    searched: search.lines[search.filled[index] ?? 0] ?? "",
    found: file.lines[line] ?? "",
  }));
  if (!pairs.every(({ searched, found }) => sameInside(searched, found))) return undefined;

  const indents = pairs.map(({ searched, found }) => ({
    searched: indentOf(searched),
    found: indentOf(found),
  }));
  const first = lines[0] ?? 0;
  if (indents.every(({ searched, found }) => searched === found)) {
    const top = first - (search.filled[0] ?? 0);
    const same = search.lines.every((line, index) => line === file.lines[top + index]);
    return { lines, distance: same ? 0 : 1, reindent: (line) => line };
  }

  const nearby = file.lines.slice(Math.max(0, first - NEARBY_LINES), first + NEARBY_LINES);
  const reindent = fitIndent(indents, replace, nearby);
  return reindent ? { lines, distance: 2, reindent } : "uneven";
}

/** Inside a line, spaces may stand for a tab. More or fewer spaces could be a different string. */
function sameInside(searched: string, found: string): boolean {
  if (searched.trim() === found.trim()) return true;
  const gaps = found.trim().match(/[ \t]+/g) ?? [];
  return (searched.trim().match(/[ \t]+/g) ?? []).every(
    (gap, index) => gap === gaps[index] || `${gap}${gaps[index]}`.includes("\t"),
  );
}

/** Lines that the edit only repeats are taken from the file, so their spacing stays as it is. */
function spliceAt(file: LineIndex, search: LineIndex, replace: string[], place: Place): Splice {
  const bounds = lineBounds(file, search, place.lines);
  const fileLines = (from: number, to: number) => file.lines.slice(bounds[from], bounds[to]);
  const parts: string[][] = [];
  let at = 0;

  for (const hunk of diffLines(search.lines, replace)) {
    parts.push(fileLines(at, hunk.oldStart), replace.slice(hunk.newStart, hunk.newEnd).map(place.reindent));

    // Blank lines that the search left out are not the model's to remove, unless both sides go.
    const unsearched = hunk.oldEnd > hunk.oldStart && search.lines[hunk.oldEnd - 1]?.trim();
    if (unsearched) parts.push(fileLines(hunk.oldEnd - 1, hunk.oldEnd).slice(1));
    at = hunk.oldEnd;
  }
  parts.push(fileLines(at, search.lines.length));

  const lines = parts.flat();
  const start = file.starts[bounds[0] ?? 0] ?? 0;
  const end = file.starts[bounds.at(-1) ?? 0];
  if (end !== undefined) return { start, end, text: lines.map((line) => `${line}\n`).join("") };

  // The file has no final line end, and gets none.
  const length = (file.starts.at(-1) ?? 0) + (file.lines.at(-1)?.length ?? 0);
  return { start, end: length, text: lines.join("\n") };
}

/** Searched line `i` stands for the file's lines from `bounds[i]` up to `bounds[i + 1]`. */
function lineBounds(file: LineIndex, search: LineIndex, matched: number[]): number[] {
  const lineCount = file.lines.length - (file.lines.at(-1) === "" ? 1 : 0);
  const isBlank = (line: number) => line < lineCount && file.lines[line]?.trim() === "";
  const first = matched[0] ?? 0;

  let at = first;
  while (first - at < (search.filled[0] ?? 0) && isBlank(at - 1)) at--;

  const bounds: number[] = [];
  let next = 0;
  for (const line of search.lines) {
    const filled = line.trim() !== "";
    if (filled) at = matched[next++] ?? at;
    bounds.push(at);
    if (filled || isBlank(at)) at++;
  }
  return [...bounds, at];
}
