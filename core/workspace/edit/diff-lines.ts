import { diffArrays } from "diff";

/** Old lines that give way to new ones. Indices count from 0, and ends are exclusive. */
export interface Hunk {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

/** The exact algorithm costs the square of the number of changes, so it gets only this many. */
const EXACT_CHANGES = 200;
const MAX_DEPTH = 4;

/** The differences between two lists of lines, in time that grows about as their length does. */
export function diffLines(before: readonly string[], after: readonly string[]): Hunk[] {
  const hunks: Hunk[] = [];

  const compare = ({ oldStart, oldEnd, newStart, newEnd }: Hunk, depth: number): void => {
    while (oldStart < oldEnd && newStart < newEnd && before[oldStart] === after[newStart]) {
      oldStart++;
      newStart++;
    }
    while (oldStart < oldEnd && newStart < newEnd && before[oldEnd - 1] === after[newEnd - 1]) {
      oldEnd--;
      newEnd--;
    }
    const whole = { oldStart, oldEnd, newStart, newEnd };
    if (oldStart === oldEnd && newStart === newEnd) return;
    if (oldStart === oldEnd || newStart === newEnd || depth === MAX_DEPTH) return void hunks.push(whole);

    const oldLines = before.slice(oldStart, oldEnd);
    const newLines = after.slice(newStart, newEnd);
    const shared = new Set(oldLines);
    if (!newLines.some((line) => shared.has(line))) return void hunks.push(whole);

    const exact = exactHunks(oldLines, newLines, whole);
    if (exact) return void hunks.push(...exact);

    let oldAt = oldStart;
    let newAt = newStart;
    for (const [oldIndex, newIndex] of anchors(oldLines, newLines)) {
      const gap = {
        oldStart: oldAt,
        oldEnd: oldStart + oldIndex,
        newStart: newAt,
        newEnd: newStart + newIndex,
      };
      compare(gap, depth + 1);
      oldAt = gap.oldEnd + 1;
      newAt = gap.newEnd + 1;
    }
    compare({ oldStart: oldAt, oldEnd, newStart: newAt, newEnd }, depth + 1);
  };

  compare({ oldStart: 0, oldEnd: before.length, newStart: 0, newEnd: after.length }, 0);
  return hunks;
}

function exactHunks(before: string[], after: string[], origin: Hunk): Hunk[] | undefined {
  const changes = diffArrays(before, after, { maxEditLength: EXACT_CHANGES });
  if (!changes) return undefined;

  const hunks: Hunk[] = [];
  let oldAt = origin.oldStart;
  let newAt = origin.newStart;
  let open: Hunk | undefined;

  for (const { added, removed, count } of changes) {
    if (!added && !removed) open = undefined;
    else if (!open) {
      open = { oldStart: oldAt, oldEnd: oldAt, newStart: newAt, newEnd: newAt };
      hunks.push(open);
    }
    if (!added) oldAt += count;
    if (!removed) newAt += count;
    if (open) Object.assign(open, { oldEnd: oldAt, newEnd: newAt });
  }
  return hunks;
}

type Pair = [oldIndex: number, newIndex: number];

/** Lines to hold fixed: those that each side has once, or failing that, equal lines paired in order. */
function anchors(before: string[], after: string[]): Pair[] {
  const newPlaces = placesOf(after);
  const unique: Pair[] = [];
  const repeated: Pair[] = [];

  for (const [line, oldPlaces] of placesOf(before)) {
    const places = newPlaces.get(line) ?? [];
    const pairs = oldPlaces.length === 1 && places.length === 1 ? unique : repeated;
    for (const [index, oldIndex] of oldPlaces.entries()) {
      const newIndex = places[index];
      if (newIndex !== undefined) pairs.push([oldIndex, newIndex]);
    }
  }
  return longestRising((unique.length > 0 ? unique : repeated).sort((a, b) => a[0] - b[0]));
}

function placesOf(lines: string[]): Map<string, number[]> {
  return Map.groupBy(lines.keys(), (index) => lines[index] ?? "");
}

/** The most pairs whose new indices rise, by patience sorting. */
function longestRising(pairs: Pair[]): Pair[] {
  interface Chain {
    pair: Pair;
    previous: Chain | undefined;
  }
  const tops: Chain[] = [];

  for (const pair of pairs) {
    let low = 0;
    let high = tops.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((tops[middle]?.pair[1] ?? 0) < pair[1]) low = middle + 1;
      else high = middle;
    }
    tops[low] = { pair, previous: tops[low - 1] };
  }

  const chain: Pair[] = [];
  for (let link = tops.at(-1); link; link = link.previous) chain.push(link.pair);
  return chain.reverse();
}
