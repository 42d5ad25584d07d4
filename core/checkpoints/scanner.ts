import { scan } from "./scan.ts";
import { loadSnapshot, type Snapshot, type StoredSnapshot, saveSnapshot } from "./snapshot.ts";
import type { CheckpointStore } from "./store.ts";

/** Keeps the snapshot of each root current, in memory and in the store. */
export class Scanner {
  private readonly snapshots = new Map<string, Promise<StoredSnapshot | undefined>>();

  constructor(private readonly store: CheckpointStore) {}

  /** Scans of one root take turns, so that each starts from the last one's result. */
  update(
    root: string,
    taskId: string,
    signal?: AbortSignal,
  ): Promise<{ folders: Snapshot; isPartial: boolean }> {
    const last = this.snapshots.get(root) ?? Promise.resolve(undefined);
    const next = last.then(async (known) => {
      const stored = loadSnapshot(this.store, root, known);
      const { folders, isPartial } = await scan(this.store, root, stored.folders, signal);
      return { ...saveSnapshot(this.store, { root, taskId }, stored, folders), isPartial };
    });
    this.snapshots.set(
      root,
      next.catch(() => undefined),
    );
    return next;
  }
}
