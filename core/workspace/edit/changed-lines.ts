import { numberedLines } from "../text/lines.ts";

const BLOCK = 4096;

export interface ChangedLines {
  /** How many lines come before these, the same in both texts. */
  skipped: number;
  oldLines: string[];
  newLines: string[];
}

/**
 * The lines of two texts from their first difference to their last, with at least `margin` more on each side.
 * To split all of a large file into lines would hold the event loop.
 */
export function changedLines(before: string, after: string, margin: number): ChangedLines {
  const shorter = Math.min(before.length, after.length);
  const head = sharedLength(shorter, (from, to) => before.slice(from, to) === after.slice(from, to));
  const fromEnd = (text: string, from: number, to: number) =>
    text.slice(text.length - to, text.length - from);
  const tail = sharedLength(
    shorter - head,
    (from, to) => fromEnd(before, from, to) === fromEnd(after, from, to),
  );

  // One more than asked for, so that each piece has an LF and is numbered by it, as the whole is.
  let start = head;
  let end = before.length - tail;
  for (let line = 0; line < margin + 2; line++) {
    start = start < 2 ? 0 : before.lastIndexOf("\n", start - 2) + 1;
    end = before.indexOf("\n", end) + 1 || before.length;
  }

  let skipped = 0;
  for (let at = 0; at < start; at = before.indexOf("\n", at) + 1) skipped++;
  return {
    skipped,
    oldLines: numberedLines(before.slice(start, end)),
    newLines: numberedLines(after.slice(start, end + after.length - before.length)),
  };
}

function sharedLength(most: number, isSame: (from: number, to: number) => boolean): number {
  let length = 0;
  for (let step = BLOCK; step >= 1; step /= 16) {
    while (length + step <= most && isSame(length, length + step)) length += step;
  }
  return length;
}
