import type { CheckpointStore } from "./store.ts";

const MAX_STORE_BYTES = 1024 ** 3;
/** Pruning goes well below the limit, so that it is seldom needed. */
const PRUNE_TO = 0.75;

/** Deletes a task's checkpoints, and the copies of files that no other task needs. */
export function forgetTask(store: CheckpointStore, taskId: string): void {
  store.transaction(() => {
    for (const table of ["steps", "kept", "pruned", "snapshot_users"]) {
      store.run(`DELETE FROM ${table} WHERE task_id = ?`, taskId);
    }
    store.run("DELETE FROM snapshots WHERE root NOT IN (SELECT root FROM snapshot_users)");
    store.run("INSERT OR IGNORE INTO chores VALUES ('sweep')");
  });
  prune(store);
}

/** Keeps the store under its limit by dropping the oldest turns. While any step runs, that waits for the next call. */
export function prune(store: CheckpointStore, limit = MAX_STORE_BYTES): void {
  const isOver = usedBytes(store) > limit;
  if (!isOver && store.all("SELECT 1 FROM chores").length === 0) return;

  const swept = store.transaction(() => {
    if (store.running().length > 0) return false;
    do sweep(store);
    while (isOver && usedBytes(store) > limit * PRUNE_TO && dropOldest(store));
    store.run("DELETE FROM chores");
    return true;
  });
  if (swept) store.all("PRAGMA wal_checkpoint(TRUNCATE)");
}

function usedBytes(store: CheckpointStore): number {
  const [row] = store.all<{ bytes: number }>(
    `SELECT (page_count - freelist_count) * page_size AS bytes
     FROM pragma_page_count, pragma_freelist_count, pragma_page_size`,
  );
  return row?.bytes ?? 0;
}

function sweep(store: CheckpointStore): void {
  store.run("DELETE FROM steps WHERE kind = 'save'");
  store.run(
    `DELETE FROM blobs WHERE hash NOT IN (
       SELECT coalesce(before ->> 'hash', '') FROM changes
       UNION SELECT coalesce(after ->> 'hash', '') FROM changes
       UNION SELECT value FROM folders, json_each(folders.copies))`,
  );
}

/** Drops the oldest quarter of the turns and snapshots, but never the latest turn. Says whether there were any. */
function dropOldest(store: CheckpointStore): boolean {
  const all = store.all<{ task: string | null; seq: number; root: string }>(
    `SELECT task_id AS task, max(seq) AS seq, root, max(created_at) AS time FROM steps
     WHERE turn_id != (SELECT turn_id FROM steps ORDER BY id DESC LIMIT 1) GROUP BY task_id, turn_id
     UNION ALL SELECT NULL, 0, root, used_at FROM snapshots
     ORDER BY time`,
  );
  for (const { task, seq, root } of all.slice(0, Math.ceil(all.length / 4))) {
    if (task === null) store.run("DELETE FROM snapshots WHERE root = ?", root);
    else {
      store.run("DELETE FROM steps WHERE task_id = ? AND seq <= ?", task, seq);
      store.run(
        "INSERT INTO pruned VALUES (?, ?) ON CONFLICT DO UPDATE SET seq = max(seq, excluded.seq)",
        task,
        seq,
      );
    }
  }
  return all.length > 0;
}
