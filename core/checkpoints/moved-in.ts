import { type Change, lstatIfPresent, type Version } from "./version.ts";

const MOVED_IN = "moved in";
/** A file system's clock may lag behind ours. */
const CLOCK_SLACK_MS = 2000;

/**
 * A file that is older than the step which seems to have made it was moved here. If its old place is not among the
 * changes, undo cannot put it back, and deleting it would destroy the user's only copy.
 */
export async function sparingMovedIn(changes: readonly Change[], startedAt: number): Promise<Change[]> {
  const left = new Set(changes.map(({ before }) => before?.type === "file" && before.hash));
  const result: Change[] = [];
  for (const change of changes) {
    const { path, before, after } = change;
    const isNew = !before && after?.type === "file" && !left.has(after.hash);
    // It is 0 where the file system does not record it.
    const born = isNew && (await lstatIfPresent(path).catch(() => undefined))?.birthtimeMs;
    const wasMoved = born && born < startedAt - CLOCK_SLACK_MS;
    result.push(wasMoved ? { ...change, before: { type: "uncopied", stamp: MOVED_IN } } : change);
  }
  return result;
}

export function whyLost(before: Version | undefined): string {
  return before?.type === "uncopied" && before.stamp === MOVED_IN
    ? "It was moved here from a place that checkpoints do not cover."
    : "There is no copy of it.";
}
