import type { Step } from "./store.ts";
import { type Change, isSame } from "./version.ts";

export function isRestore({ kind }: Step): boolean {
  return kind === "restore" || kind === "redo";
}

/** The steps of a task that have not been taken back, each with only those of its changes that still stand. */
export function standing(steps: readonly Step[]): Step[] {
  const takenBy = new Map<number, { step: Step; left: Set<string> }[]>();
  for (const step of steps) {
    const restore = { step, left: new Set(step.left) };
    for (const id of step.covers ?? []) takenBy.set(id, [...(takenBy.get(id) ?? []), restore]);
  }

  // A restore that was itself taken back takes nothing back. The empty path stands for a step as a whole.
  const known = new Map<string, boolean>();
  const stands = (id: number, path: string): boolean => {
    const restores = takenBy.get(id);
    if (!restores) return true;
    const key = `${id} ${path}`;
    const result =
      known.get(key) ?? !restores.some(({ step, left }) => !left.has(path) && stands(step.id, path));
    known.set(key, result);
    return result;
  };

  return steps
    .map((step) => ({ ...step, changes: step.changes.filter(({ path }) => stands(step.id, path)) }))
    .filter((step) => step.changes.length > 0 || (step.rewound && stands(step.id, "")));
}

/** The steps of the last turn whose changes still stand. */
export function lastTurn(steps: readonly Step[]): Step[] {
  const byAgent = standing(steps).filter((step) => !isRestore(step));
  return byAgent.filter(({ turnId }) => turnId === byAgent.at(-1)?.turnId);
}

export function lastRestore(steps: readonly Step[]): Step | undefined {
  return standing(steps).findLast(({ kind }) => kind === "restore");
}

/** For each path, its changes in order. Those that follow on directly are joined, and vanish if they cancel out. */
export function changesByPath(steps: readonly Step[]): Map<string, Change[]> {
  const paths = new Map<string, Change[]>();
  for (const change of steps.flatMap(({ changes }) => changes)) {
    const chain = paths.get(change.path) ?? [];
    const last = chain.at(-1);
    const before = last && isSame(last.after, change.before) ? (chain.pop() as Change).before : change.before;
    if (!isSame(before, change.after)) chain.push({ ...change, before });

    if (chain.length > 0) paths.set(change.path, chain);
    else paths.delete(change.path);
  }
  return paths;
}
