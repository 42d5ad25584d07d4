import type { ReviewHunk } from "../../protocol/methods/checkpoints.ts";
import { diffLines, type Hunk } from "../workspace/edit/diff-lines.ts";
import { hunkPatches } from "../workspace/edit/file-diff.ts";
import { decodeAs } from "../workspace/text/decode.ts";
import { detectEncoding } from "../workspace/text/detect.ts";
import { byteLines, joinLines } from "./byte-lines.ts";

export interface FileHunk extends Omit<ReviewHunk, "kept"> {
  span: Hunk;
}

export function idOf(...parts: unknown[]): string {
  return Bun.hash(JSON.stringify(parts)).toString(36);
}

/** A hunk's id comes from its changed lines, so it stays the same when lines are added above it. */
export function hunksOf(path: string, before: Uint8Array, after: Uint8Array): FileHunk[] {
  const [oldLines, newLines] = [byteLines(before), byteLines(after)];
  const patches = hunkPatches(
    decoded(oldLines, before),
    decoded(newLines, after),
    diffLines(oldLines, newLines),
  );

  const hunks = patches.map(({ span, members, patch }) => {
    const removed = members.flatMap(({ oldStart, oldEnd }) => oldLines.slice(oldStart, oldEnd));
    const added = members.flatMap(({ newStart, newEnd }) => newLines.slice(newStart, newEnd));
    return {
      id: idOf(path, removed, added),
      span,
      patch,
      firstLine: Math.min(span.newStart + 1, Math.max(span.newEnd, 1)),
      lastLine: Math.max(span.newEnd, span.newStart + 1),
      added: added.length,
      removed: removed.length,
    };
  });
  // Equal hunks are told apart by their place. Counting them would hand the id of a reverted one to the next.
  const twins = Map.groupBy(hunks, ({ id }) => id);
  return hunks.map((hunk) =>
    twins.get(hunk.id)?.length === 1 ? hunk : { ...hunk, id: idOf(hunk.id, hunk.span.oldStart) },
  );
}

export function withoutHunk(before: Uint8Array, after: Uint8Array, { span }: FileHunk): Uint8Array {
  const lines = byteLines(after);
  const old = byteLines(before).slice(span.oldStart, span.oldEnd);
  return joinLines([...lines.slice(0, span.newStart), ...old, ...lines.slice(span.newEnd)]);
}

function decoded(lines: string[], bytes: Uint8Array): string[] {
  const { name, markLength } = detectEncoding(bytes);
  return lines.map((line, at) =>
    decodeAs(Buffer.from(at === 0 ? line.slice(markLength) : line, "latin1"), name),
  );
}
