import { clip } from "../text/lines.ts";
import type { Edit } from "./edit.ts";
import { indexLines, type LineIndex, placesOf } from "./line-index.ts";

const MAX_SHOWN_LINES = 30;
const MAX_SHOWN_LENGTH = 240;
const MAX_VOTES_PER_LINE = 50;

/** Says why a search is not in the file, with the real lines that come closest. */
export function explainMiss(file: LineIndex, edit: Edit): string {
  const search = indexLines(edit.search);
  const done = placeOfResult(file, search, indexLines(edit.replace));
  if (done) {
    return `is not in the file, but its replacement is, so it seems done already:\n${showLines(file, ...done)}`;
  }

  const hint = hintFor(search);
  const place = bySameLines(file, search) ?? bySameWords(file, search);
  if (place === undefined) return `is not in the file, nor is anything like it.${hint} Read the file again.`;

  const shown = showLines(file, place - 2, place + search.lines.length + 4);
  return `is not in the file.${hint} Copy it from the real lines, or read the file again. The closest:\n${shown}`;
}

export function showLines(file: LineIndex, from: number, to: number): string {
  const start = Math.max(0, from);
  const end = Math.min(to, start + MAX_SHOWN_LINES, file.lines.length - (file.lines.at(-1) === "" ? 1 : 0));
  return file.lines
    .slice(start, end)
    .map((line, index) => {
      const cut = line.length > MAX_SHOWN_LENGTH ? "…" : "";
      return `${start + index + 1}\t${clip(line, MAX_SHOWN_LENGTH)}${cut}`;
    })
    .join("\n");
}

/** The new text proves nothing if it is only a piece of the old, or something as common as a brace. */
function placeOfResult(file: LineIndex, search: LineIndex, replace: LineIndex): [number, number] | undefined {
  const searched = new Set(search.keys);
  if (!replace.keys.some((key) => !searched.has(key) && /[\p{L}\d]/u.test(key))) return undefined;

  const [place, another] = placesOf(file.keys, replace.keys);
  if (place === undefined || another !== undefined) return undefined;

  // Nor is it done while a line that it should remove still stands next to it.
  const kept = new Set(replace.keys);
  const neighbours = [file.keys[place - 1], file.keys[place + replace.keys.length]];
  if (neighbours.some((key) => key !== undefined && searched.has(key) && !kept.has(key))) return undefined;
  return [file.filled[place] ?? 0, (file.filled[place + replace.keys.length - 1] ?? 0) + 1];
}

function hintFor({ keys, lines, filled }: LineIndex): string {
  if (keys.some((key) => /^\W{0,4} ?(?:\.\.\.|…) ?\W{0,4}$/.test(key))) {
    return ' "..." does not stand for lines: give them in full.';
  }
  const numbered = filled.every((line) => /^ *\d+(?:\t| ?\|)/.test(lines[line] ?? ""));
  return numbered && filled.length > 0 ? " Leave out the line numbers." : "";
}

/** Each line that is also in the search votes for where the search would start. Rare lines weigh more. */
function bySameLines(file: LineIndex, search: LineIndex): number | undefined {
  const searched = new Map(search.keys.map((key, index) => [key, index]));
  const places = new Map<string, number[]>();
  for (const [index, key] of file.keys.entries()) {
    if (!searched.has(key) || !/[\p{L}\d]/u.test(key)) continue;
    const known = places.get(key) ?? [];
    if (known.length < MAX_VOTES_PER_LINE) places.set(key, [...known, index]);
  }

  const votes = new Map<number, number>();
  let best: { start: number; votes: number } | undefined;
  for (const [key, found] of places) {
    for (const place of found) {
      const start = Math.max(0, place - (searched.get(key) ?? 0));
      const total = (votes.get(start) ?? 0) + 1 + 1 / found.length;
      votes.set(start, total);
      if (total > (best?.votes ?? 0)) best = { start, votes: total };
    }
  }
  return best && file.filled[best.start];
}

/** The few lines that hold most of the search's words. That finds wrapped lines and other quotes. */
function bySameWords(file: LineIndex, search: LineIndex): number | undefined {
  const wordsOf = (key: string) => key.slice(0, 1000).match(/[\p{L}\d_]+/gu) ?? [];
  const wanted = new Set(search.keys.slice(0, 3).flatMap(wordsOf));
  const shared = file.keys.map((key) => wordsOf(key).filter((word) => wanted.has(word)));

  let best = { line: -1, score: wanted.size / 2 };
  for (const [index, words] of shared.entries()) {
    if (words.length === 0) continue;
    const score =
      new Set(shared.slice(index, index + 4).flat()).size + new Set(words).size / (wanted.size + 1);
    if (score > best.score) best = { line: index, score };
  }
  return file.filled[best.line];
}
