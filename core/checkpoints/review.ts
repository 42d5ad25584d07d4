import { dirname } from "node:path";
import type { Review, ReviewFile } from "../../protocol/methods/checkpoints.ts";
import { UserError } from "../errors.ts";
import { type FileHunk, hunksOf, idOf, withoutHunk } from "./hunks.ts";
import { changesByPath } from "./journal.ts";
import { whyLost } from "./moved-in.ts";
import type { Put } from "./put-version.ts";
import { putOf } from "./restore-files.ts";
import type { Step } from "./store.ts";
import { type Current, type Files, takeOut, withoutChanges } from "./take-out.ts";
import { textBytes } from "./text-of.ts";
import { type Change, isSame, type Version } from "./version.ts";

const MAX_FILES = 500;
const MAX_PATCH_LENGTH = 2_000_000;
const NO_BYTES = new Uint8Array();

/** One file with and without what some steps did to it. */
export interface Comparison {
  path: string;
  before: Version;
  after: Current;
  /** Others changed the same lines, so their work is part of the difference. */
  mixed: boolean;
  /** Both sides, if they are text. */
  text?: { before: Uint8Array | null; after: Uint8Array | null };
  hunks: FileHunk[];
}

/** The changed paths in order, but for folders whose files speak for them. */
export function reviewedPaths(steps: readonly Step[]): [path: string, chain: Change[]][] {
  const chains = changesByPath(steps);
  const parents = new Set([...chains.keys()].map((path) => dirname(path)));
  const isFolder = (chain: Change[]) =>
    chain.every(({ before, after }) =>
      [before, after].every((version) => !version || version.type === "folder"),
    );
  return [...chains]
    .filter(([path, chain]) => !(parents.has(path) && isFolder(chain)))
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

/** With `live`, the later side is the file as the user has it now. Otherwise it is as the last change left it. */
export async function compare(
  files: Files,
  path: string,
  chain: Change[],
  live: boolean,
): Promise<Comparison | undefined> {
  const { contents } = files;
  const recorded: Current = { version: chain.at(-1)?.after ?? null, stamp: "" };
  const { current: after, outcome } = live
    ? await withoutChanges(files, path, chain)
    : { current: recorded, outcome: await takeOut(contents, path, recorded, chain) };
  const before = outcome.type === "clean" ? outcome.version : (chain[0]?.before ?? null);
  if (isSame(before, after.version)) return undefined;

  const [old, now] = [
    await textBytes(contents, path, before),
    await textBytes(contents, path, after.version, after.bytes),
  ];
  const text = old === undefined || now === undefined ? undefined : { before: old, after: now };
  const hunks = text ? hunksOf(path, text.before ?? NO_BYTES, text.after ?? NO_BYTES) : [];
  return { path, before, after, mixed: outcome.type === "conflict", text, hunks };
}

/** What "keep" marks. A file with no hunks is one piece. */
export function piecesOf({ path, hunks, after }: Comparison): string[] {
  return hunks.length > 0 ? hunks.map(({ id }) => id) : [idOf(path, after.version)];
}

export async function readReview(
  files: Files,
  steps: readonly Step[],
  live: boolean,
  kept: Set<string>,
): Promise<Review> {
  const paths = reviewedPaths(steps);
  const shown: ReviewFile[] = [];
  let room = MAX_PATCH_LENGTH;

  for (const [path, chain] of paths.slice(0, MAX_FILES)) {
    files.signal.throwIfAborted();
    const comparison = await compare(files, path, chain, live);
    if (!comparison) continue;

    const { before, after, hunks } = comparison;
    const length = hunks.reduce((sum, { patch }) => sum + patch.length, 0);
    const fits = length <= room;
    if (fits) room -= length;
    shown.push({
      path: files.shown(path),
      change: !before ? "create" : after.version ? "modify" : "delete",
      added: hunks.reduce((sum, { added }) => sum + added, 0),
      removed: hunks.reduce((sum, { removed }) => sum + removed, 0),
      hunks: fits ? hunks.map(({ span: _, ...hunk }) => ({ ...hunk, kept: kept.has(hunk.id) })) : [],
      kept: piecesOf(comparison).every((id) => kept.has(id)),
      note: fits ? noteOn(comparison) : "The change is too long to show here.",
    });
  }
  return { files: shown, omitted: Math.max(0, paths.length - MAX_FILES) };
}

function noteOn({ before, after: { version: after }, mixed, text }: Comparison): string | undefined {
  if (mixed) return "Someone else changed the same lines. Their changes show here too.";
  if (before?.type === "uncopied" || after?.type === "uncopied")
    return `${whyLost(before)} It cannot be reverted.`;
  if (after?.type === "link") return `A link to ${after.target}`;
  if (before?.type === "link") return `It was a link to ${before.target}`;
  if (before && after && before.mode !== after.mode)
    return `Mode changed from ${before.mode.toString(8)} to ${after.mode.toString(8)}.`;
  if (before?.type === "folder" || after?.type === "folder") return "A folder.";
  return text ? undefined : "Binary, or too large to show.";
}

export function findHunk(comparison: Comparison | undefined, id: string): FileHunk {
  const hunk = comparison?.hunks.find((each) => each.id === id);
  if (!hunk)
    throw new UserError(
      "conflict",
      "That part of the file has changed since it was shown. Look at it again.",
    );
  return hunk;
}

export function revertHunk(files: Files, comparison: Comparison, hunk: FileHunk): Put {
  const { path, before, after, text } = comparison;
  if (!text?.before || !text.after || after.version?.type !== "file")
    return putOf(files, path, after, before);
  return putOf(
    files,
    path,
    after,
    files.contents.hold(withoutHunk(text.before, text.after, hunk), after.version.mode),
  );
}
