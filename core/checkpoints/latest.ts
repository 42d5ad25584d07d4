import { dirname } from "node:path";
import { realTarget } from "../workspace/atomic-write.ts";
import { findRepository } from "../workspace/git-branch.ts";
import { lastRestore, lastTurn } from "./journal.ts";
import type { CheckpointStore } from "./store.ts";

/** The tasks with the latest turn to undo and the latest restore to take back, among those of a workspace. */
export async function latestIn(
  store: CheckpointStore,
  root: string,
): Promise<{ undo?: string; redo?: string }> {
  const tasks = await tasksAround(store, await realTarget(root));

  const latest = (pick: (taskId: string) => number | undefined, among = tasks): string | undefined => {
    let best = { step: 0, taskId: undefined as string | undefined };
    for (const { taskId, lastStep } of among) {
      if (lastStep < best.step) break;
      const step = pick(taskId) ?? 0;
      if (step > best.step) best = { step, taskId };
    }
    return best.taskId;
  };

  return {
    undo: latest((taskId) => lastTurn(store.stepsOf(taskId)).at(-1)?.id),
    redo: latest(
      (taskId) => lastRestore(store.stepsOf(taskId))?.id,
      tasks.filter(({ restores }) => restores > 0),
    ),
  };
}

/** A folder with no task of its own stands for the nearest one above it in the same repository. */
async function tasksAround(store: CheckpointStore, start: string) {
  const top = (await findRepository(start))?.root ?? start;
  for (let folder = start; ; folder = dirname(folder)) {
    const tasks = store.tasksIn(folder);
    if (tasks.length > 0 || folder === top) return tasks;
  }
}
