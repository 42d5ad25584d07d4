import { diffLines } from "../workspace/edit/diff-lines.ts";
import { isBinary } from "../workspace/text/detect.ts";
import { byteLines, joinLines } from "./byte-lines.ts";

/** Lines of the base that give way to others. */
interface Edit {
  start: number;
  end: number;
  lines: string[];
  /** Among repeated lines, the same insertion or removal could be made from here on. */
  earliest: number;
}

/** Both sets of changes to `base` in one, or nothing if they touch the same lines. */
export function merge(base: Uint8Array, ours: Uint8Array, theirs: Uint8Array): Uint8Array | undefined {
  if ([base, ours, theirs].some(isBinary)) return undefined;

  const lines = byteLines(base);
  const edits = [...editsTo(lines, byteLines(ours)), ...editsTo(lines, byteLines(theirs))];
  edits.sort((a, b) => a.start - b.start || a.end - b.end);

  const pieces: string[][] = [];
  let last: Edit | undefined;
  for (const edit of edits) {
    if (last && isEqual(last, edit)) continue;
    if (last && collide(last, edit)) return undefined;
    pieces.push(lines.slice(last?.end ?? 0, edit.start), edit.lines);
    last = edit;
  }
  const merged = [...pieces, lines.slice(last?.end ?? 0)].flat();

  // One side took away the final line end and the other added a line after it.
  const joinsLines = merged.some((line, at) => at < merged.length - 1 && !/[\r\n]\0?$/.test(line.slice(-2)));
  return joinsLines ? undefined : joinLines(merged);
}

/** Each is moved as far down as it can go, so that the same edit from both sides looks the same. */
function editsTo(base: string[], changed: string[]): Edit[] {
  const hunks = diffLines(base, changed);
  return hunks.map((hunk, index) => {
    let { oldStart, oldEnd, newStart, newEnd } = hunk;
    let earliest = oldStart;

    if (oldStart === oldEnd || newStart === newEnd) {
      const [moved, start, end] =
        oldStart === oldEnd ? [changed, newStart, newEnd] : [base, oldStart, oldEnd];
      const roomAbove = oldStart - (hunks[index - 1]?.oldEnd ?? 0);
      const roomBelow = (hunks[index + 1]?.oldStart ?? base.length + 1) - oldEnd - 1;
      let [up, down] = [0, 0];
      while (up < roomAbove - Math.sign(index) && moved[start - up - 1] === moved[end - up - 1]) up++;
      while (down < roomBelow && moved[start + down] === moved[end + down]) down++;

      earliest -= up;
      [oldStart, oldEnd, newStart, newEnd] = [oldStart + down, oldEnd + down, newStart + down, newEnd + down];
    }
    return { start: oldStart, end: oldEnd, lines: changed.slice(newStart, newEnd), earliest };
  });
}

function isEqual(a: Edit, b: Edit): boolean {
  return a.start === b.start && a.end === b.end && a.lines.join("") === b.lines.join("");
}

function collide(first: Edit, second: Edit): boolean {
  if (second.start < first.end) return true;
  // Two insertions that could be at one place have no order. Two removals there may be the same one.
  if (first.start === first.end && second.start === second.end) return second.earliest <= first.end;
  return first.lines.length === 0 && second.lines.length === 0 && second.earliest < first.end;
}
