import { dirname } from "node:path";
import type { OnConflict, RestoredFile } from "../../protocol/methods/checkpoints.ts";
import { messageOf } from "../errors.ts";
import { fileDiff } from "../workspace/edit/file-diff.ts";
import { changesByPath } from "./journal.ts";
import { whyLost } from "./moved-in.ts";
import { type Put, putVersion } from "./put-version.ts";
import type { Step } from "./store.ts";
import { type Files, type Outcome, takeOut, withoutChanges } from "./take-out.ts";
import { textOf } from "./text-of.ts";
import { type Change, isSame, type Version } from "./version.ts";

const MAX_CONFLICT_DIFFS = 20;

export interface RestorePlan {
  puts: Put[];
  /** What cannot be taken back, by its recorded path. */
  refused: Map<string, RestoredFile>;
}

/** Works out how to take the changes of some steps out of the files as they are now. Writes nothing. */
export async function planRestore(
  files: Files,
  steps: readonly Step[],
  onConflict: OnConflict,
): Promise<RestorePlan> {
  const plan: RestorePlan = { puts: [], refused: new Map() };
  for (const [path, chain] of changesByPath(steps)) {
    files.signal.throwIfAborted();
    const { current, outcome } = await withoutChanges(files, path, chain);
    const original = { path, before: chain[0]?.before ?? null, after: current.version };

    let result: Outcome = outcome;
    if (result.type === "conflict" && onConflict === "overwrite") {
      const deletesUnsaved = current.unsaved !== undefined && original.before?.type !== "file";
      if (!deletesUnsaved) result = await takeOut(files.contents, path, current, [original]);
    }

    if (result.type === "clean") {
      if (!isSame(result.version, current.version))
        plan.puts.push(putOf(files, path, current, result.version));
    } else if (result.type === "lost") {
      plan.refused.set(path, { path: files.shown(path), action: "lost", reason: whyLost(original.before) });
    } else {
      const diff =
        plan.refused.size < MAX_CONFLICT_DIFFS
          ? await conflictDiff(files, original, current.bytes)
          : undefined;
      const reason = current.unsaved === undefined ? "It has changed since." : "It has unsaved changes.";
      plan.refused.set(path, { path: files.shown(path), action: "conflict", reason, diff });
    }
  }
  return plan;
}

/** Lets go of the bytes, since a plan may cover thousands of files. Only unsaved text cannot be read again. */
export function putOf(
  { contents }: Files,
  path: string,
  { bytes, ...current }: Put["current"] & { bytes?: Uint8Array },
  wanted: Version,
): Put {
  if (current.unsaved !== undefined && bytes) contents.hold(bytes, 0);
  return { path, current, wanted };
}

/** What overwriting would do. */
async function conflictDiff({ contents, shown }: Files, { path, before, after }: Change, bytes?: Uint8Array) {
  const [now, old] = [await textOf(contents, path, after, bytes), await textOf(contents, path, before)];
  return now === undefined || old === undefined
    ? undefined
    : fileDiff(shown(path), now ?? undefined, old ?? undefined);
}

/** Carries out a plan, file by file. One that fails joins `refused`, and the rest go on. */
export async function applyRestore(
  files: Files,
  step: number,
  { puts, refused }: RestorePlan,
): Promise<RestorePlan> {
  const result: RestorePlan = { puts: [], refused: new Map(refused) };
  // What is in a folder goes before the folder does, and comes after it.
  const byPath = puts.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  const ordered = [
    ...byPath.filter(({ wanted }) => !wanted).reverse(),
    ...byPath.filter(({ wanted }) => wanted),
  ];

  for (const put of ordered) {
    const path = files.shown(put.path);
    try {
      if (await putVersion(files, step, put)) result.puts.push(put);
      else if (!isFolderOnly(put)) {
        result.refused.set(put.path, { path, action: "conflict", reason: "Something else is in its place." });
      }
    } catch (error) {
      result.refused.set(put.path, { path, action: "failed", reason: messageOf(error) });
    }
  }
  return result;
}

function isFolderOnly({ current, wanted }: Put): boolean {
  return [current.version, wanted].every((version) => !version || version.type === "folder");
}

/** A folder is named only when no file in it is. */
export function describePlan(files: Files, { puts, refused }: RestorePlan): RestoredFile[] {
  const parents = new Set([...puts.map(({ path }) => path), ...refused.keys()].map((path) => dirname(path)));
  const done = puts
    .filter((put) => !(isFolderOnly(put) && parents.has(put.path)))
    .map(
      ({ path, current, wanted }): RestoredFile => ({
        path: files.shown(path),
        action: !wanted ? "delete" : current.version ? "modify" : "create",
        ...(current.unsaved !== undefined && { reason: "It has unsaved changes, so this is in the editor." }),
      }),
    );
  return [...done, ...refused.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}
