import type { Editor } from "../workspace/editor.ts";
import { detectEncoding } from "../workspace/text/detect.ts";
import { encodeLike } from "../workspace/text/encode-like.ts";
import { isWithin, type Workspace } from "../workspace/workspace.ts";
import type { Contents } from "./contents.ts";
import { merge } from "./merge.ts";
import { isTorn } from "./torn.ts";
import {
  type Change,
  type FileVersion,
  type Found,
  fileVersion,
  isSame,
  readExactly,
  type Version,
} from "./version.ts";

/** The user's files, as an operation on checkpoints gets at them. */
export interface Files {
  contents: Contents;
  editor: Editor;
  /** With the links in its roots resolved, as they are in recorded paths. */
  workspace: Workspace;
  /** A recorded path as the user and the editor know it. */
  shown(path: string): string;
  signal: AbortSignal;
}

/** What the user has at a path now. */
export interface Current extends Found {
  /** It is this text in the editor, which is not saved. */
  unsaved?: string;
}

export type Outcome = { type: "clean"; version: Version } | { type: "conflict" | "lost" };

export function shownPaths(given: Workspace, real: Workspace): (path: string) => string {
  return (path) => {
    const at = real.roots.findIndex((root) => isWithin(root, path));
    return at < 0 ? path : given.roots[at] + path.slice(real.roots[at]?.length);
  };
}

/** The present state of a path, and what it would be without the changes in `chain`. */
export async function withoutChanges(
  files: Files,
  path: string,
  chain: readonly Change[],
): Promise<{ current: Current; outcome: Outcome }> {
  const disk = await readExactly(path);
  const buffer =
    disk.version?.type === "file" || !disk.version ? await readBuffer(files, path, disk) : undefined;
  if (buffer) {
    const outcome = await takeOut(files.contents, path, buffer, chain);
    const result = outcome.type === "clean" ? outcome.version : undefined;
    // No file can be deleted from under unsaved text.
    if (result !== undefined && result?.type !== "file")
      return { current: buffer, outcome: { type: "conflict" } };
    // Otherwise the change never reached the editor, and may still be on disk.
    if (result === undefined || !isSame(result, buffer.version)) return { current: buffer, outcome };
  }
  return { current: disk, outcome: await takeOut(files.contents, path, disk, chain) };
}

/** Unsaved text as the bytes that saving it would give. */
async function readBuffer(
  { editor, shown, signal }: Files,
  path: string,
  disk: Found,
): Promise<Current | undefined> {
  const unsaved = await editor.unsavedText(shown(path), signal);
  if (unsaved === undefined) return undefined;

  const bytes = await encodeLike(unsaved, detectEncoding(disk.bytes ?? new Uint8Array()));
  const mode = disk.version?.type === "file" ? disk.version.mode : 0o666 & ~process.umask();
  return { version: fileVersion(bytes, mode), bytes, stamp: disk.stamp, unsaved };
}

/** Reverses each change, the last first, keeping whatever else has happened to the file. */
export async function takeOut(
  contents: Contents,
  path: string,
  start: Pick<Found, "version" | "bytes">,
  chain: readonly Change[],
): Promise<Outcome> {
  let { version } = start;
  const read = async (file: FileVersion) =>
    start.bytes && start.version?.type === "file" && file.hash === start.version.hash
      ? start.bytes
      : contents.read(path, file);

  for (const { before, after } of chain.toReversed()) {
    if (isSame(version, before)) continue;
    if (before?.type === "uncopied" || after?.type === "uncopied") return { type: "lost" };

    if (version?.type === "file" && after?.type === "file" && before?.type === "file") {
      const mode = version.mode === after.mode ? before.mode : version.mode;
      if (version.hash === after.hash) version = { ...before, mode };
      else if (version.hash === before.hash || before.hash === after.hash) version = { ...version, mode };
      else {
        const [base, ours, theirs] = [await read(after), await read(version), await read(before)];
        if (!base || !ours || !theirs) return { type: "lost" };
        // The edit may have been cut short, or an earlier try at this undo.
        const isMixed = isTorn(ours, theirs, base) || isTorn(ours, base, theirs);
        const merged = isMixed ? theirs : merge(base, ours, theirs);
        if (!merged) return { type: "conflict" };
        version = contents.hold(merged, mode);
      }
    } else if (hasSameContent(version, after)) version = before;
    else if (!hasSameContent(version, before)) return { type: "conflict" };
  }

  if (version?.type === "file" && !(await read(version))) return { type: "lost" };
  return { type: "clean", version };
}

function hasSameContent(a: Version, b: Version): boolean {
  if (a?.type === "file" && b?.type === "file") return a.hash === b.hash;
  return (a?.type === "folder" && b?.type === "folder") || isSame(a, b);
}
