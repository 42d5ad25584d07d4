import { Contents } from "./contents.ts";
import type { CheckpointStore } from "./store.ts";
import type { Change } from "./version.ts";

const RESCUED_BYTES = 32 * 1024 * 1024;

/** Copies the old contents that a step needs out of git, in case git drops them. Gives the paths where it has. */
export async function rescueFromGit(store: CheckpointStore, changes: Change[]): Promise<string[]> {
  using contents = new Contents(store);
  const lost: string[] = [];
  let left = RESCUED_BYTES;
  for (const { path, before } of changes) {
    if (left <= 0) break;
    if (before?.type !== "file" || !before.git || store.hasBlob(before.hash)) continue;
    const bytes = await contents.read(path, before);
    if (bytes) await store.putBlob(before.hash, bytes);
    else lost.push(path);
    left -= bytes?.length ?? 0;
  }
  return lost;
}
