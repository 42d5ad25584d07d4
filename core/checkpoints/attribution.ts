import type { Step } from "./store.ts";
import { type Change, isSame } from "./version.ts";

/** Of the changes seen around a command, the parts that no other step or save in that time accounts for. */
export function withoutOthers(seen: readonly Change[], meanwhile: readonly Step[]): Change[] {
  const onDisk = meanwhile.filter(({ kind }) => kind !== "buffer");
  const writes = Map.groupBy(
    onDisk.flatMap(({ kind, changes }) => changes.map((change) => ({ ...change, isSave: kind === "save" }))),
    ({ path }) => path,
  );

  return seen.flatMap(({ path, before, after }) => {
    let others = writes.get(path) ?? [];
    // A write during either scan may lie outside what the two of them saw.
    others = others.slice(others.findLastIndex((write) => isSame(write.after, before)) + 1);
    if (!others.some((write) => isSame(write.after, after))) {
      const late = others.findIndex((write) => !write.isSave && isSame(write.before, after));
      if (late >= 0) others = others.slice(0, late);
    }

    const own: Change[] = [];
    let version = before;
    for (const write of others) {
      // What a save replaced is not known, so all up to it counts as the user's.
      if (!write.isSave) own.push({ path, before: version, after: write.before });
      version = write.after;
    }
    own.push({ path, before: version, after });
    return own.filter((change) => !isSame(change.before, change.after));
  });
}
