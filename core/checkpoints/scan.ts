import { lstat, readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { stampEntries } from "../../native/stamps.ts";
import { Coverage } from "./coverage.ts";
import { heldAs } from "./git-objects.ts";
import { type Folder, type Listing, listingOf, packFolder, type Snapshot } from "./snapshot.ts";
import type { CheckpointStore } from "./store.ts";
import { type FileVersion, isInsideGit, readVersion, type Version } from "./version.ts";

export interface ScanLimits {
  /** Files and folders that are followed. */
  entries: number;
  /** Bytes that one scan stores, after compression. */
  copied: number;
}

export const SCAN_LIMITS: ScanLimits = { entries: 250_000, copied: 256 * 1024 * 1024 };

/** Files up to this size are copied first, so that data and build output cannot crowd out source. */
const SMALL_BYTES = 128 * 1024;
/** For fewer files than this, a copy costs less than asking git whether it has them. */
const ASK_GIT_FROM = 50;
const AT_ONCE = 8;

/** Why a folder is listed. With `rules` all its names are judged again, and with `repository` read again too. */
interface Visit {
  path: string;
  ignored?: boolean;
  renew?: "rules" | "repository";
}

interface Draft extends Visit {
  listing: Listing;
  stamps: Float64Array;
}

interface Unread {
  folder: string;
  entry: Listing["files"][number];
  /** What it was, if git had that. */
  held?: FileVersion;
}

/** Brings a snapshot up to date. It takes one stamp of each entry, and reads only what has a new one. */
export async function scan(
  store: CheckpointStore,
  root: string,
  previous: Snapshot,
  signal?: AbortSignal,
  limits = SCAN_LIMITS,
): Promise<{ folders: Snapshot; isPartial: boolean }> {
  const coverage = new Coverage(root, signal);
  const folders = new Map(previous);
  const drafts: Draft[] = [];
  const unread: Unread[] = [];
  let entries = [...previous.values()].reduce((sum, { stamps }) => sum + stamps.length, 0);
  let wantsGit = false;

  const drop = (path: string): void => {
    const folder = folders.get(path);
    if (!folder) return;
    folders.delete(path);
    entries -= folder.stamps.length;
    for (const name of listingOf(folder).folders) drop(join(path, name));
  };

  /** Gives the folders inside that need a visit of their own. */
  const visit = async (given: Visit): Promise<Visit[]> => {
    const { path } = given;
    const known = folders.get(path);
    if (!known && entries >= limits.entries) return [];

    const old = known && listingOf(known);
    const draft = await list(given, old, coverage, store.home, path === root, signal);
    if (!draft) {
      drop(path);
      return [];
    }
    const { listing, stamps, renew } = draft;
    drafts.push(draft);
    entries += stamps.length - (known?.stamps.length ?? 0);
    wantsGit ||= renew === "repository";

    const before = new Map(
      old?.files.map(([name, version], at) => [name, { version, stamp: known?.stamps[at + 1] }]),
    );
    for (const [at, entry] of listing.files.entries()) {
      const { version = null, stamp } = before.get(entry[0]) ?? {};
      const lostGit = renew === "repository" && version?.type !== "link";
      if (isUnchanged(stamp, stamps[at + 1]) && !lostGit) entry[1] = version;
      else {
        const isHeld = version?.type === "file" && version.git && !lostGit;
        unread.push({ folder: path, entry, held: isHeld ? version : undefined });
      }
    }

    const inside = new Set(listing.folders);
    for (const name of old?.folders ?? []) if (!inside.has(name)) drop(join(path, name));
    const due = listing.folders.filter((name) => renew || !folders.has(join(path, name)));
    if (due.length === 0) return [];
    const ignores = await coverage.ignoresIn(path);
    return due.map((name) => ({
      path: join(path, name),
      renew,
      ignored: listing.ignored || ignores(name, true),
    }));
  };

  // Level by level, so that a folder is settled before those in it, and a limit cuts off the deepest.
  const changed = Map.groupBy(await changedFolders(previous, root, signal), (path) => depthBelow(root, path));
  let level: Visit[] = [{ path: root, renew: previous.has(root) ? undefined : "repository" }];
  for (let depth = 1; level.length > 0 || changed.size > 0; depth++) {
    const next = new Map<string, Visit>();
    await eachOf(level, signal, async (due) => {
      for (const inner of await visit(due)) next.set(inner.path, inner);
    });
    for (const path of changed.get(depth) ?? [])
      if (folders.has(path) && !next.has(path)) next.set(path, { path });
    changed.delete(depth);
    level = [...next.values()];
  }

  await copy(
    store,
    unread,
    wantsGit || unread.length >= ASK_GIT_FROM ? coverage : undefined,
    limits.copied,
    signal,
  );
  await eachOf(drafts, signal, async ({ path, listing, stamps }) => {
    folders.set(path, packFolder(path, listing, stamps));
    if (folders.size % 200 === 0) await Bun.sleep(0);
  });
  return { folders, isPartial: entries >= limits.entries };
}

function isUnchanged(old: number | undefined, now: number | undefined): boolean {
  return old === now && old !== undefined && old > 0;
}

function depthBelow(root: string, path: string): number {
  return path === root || path === dirname(path) ? 0 : depthBelow(root, dirname(path)) + 1;
}

/** The root is left out: it is always listed, since its repository may lie above it. */
async function changedFolders(snapshot: Snapshot, root: string, signal?: AbortSignal): Promise<string[]> {
  const folders: Folder[] = [...snapshot.values()].filter(({ path }) => path !== root);
  const now = await stampEntries(folders, signal);
  const changed: string[] = [];
  let at = 0;
  for (const { path, stamps } of folders) {
    if (!stamps.every((stamp, index) => isUnchanged(stamp, now[at + index]))) changed.push(path);
    at += stamps.length;
  }
  return changed;
}

/** A folder's names, sorted into followed and skipped, with no file read yet. Nothing if it cannot be listed. */
async function list(
  visit: Visit,
  old: Listing | undefined,
  coverage: Coverage,
  home: string,
  isRoot: boolean,
  signal?: AbortSignal,
): Promise<Draft | undefined> {
  const { path } = visit;
  const [stats, found] = await Promise.all([lstat(path), readdir(path, { withFileTypes: true })]).catch(
    () => [],
  );
  if (!stats?.isDirectory() || !found) return undefined;

  const hasGit = isRoot || found.some(({ name }) => name === ".git");
  const repository = hasGit ? await coverage.repositoryIdentity(path) : undefined;
  let renew = repository === old?.repository ? visit.renew : "repository";
  if (old && !renew && (await rulesChanged(path, old))) renew = "rules";

  const ignored = hasGit ? false : (visit.ignored ?? old?.ignored);
  const listing: Listing = {
    mode: stats.mode & 0o7777,
    files: [],
    folders: [],
    skipped: [],
    repository,
    ignored,
  };
  const followed = new Set(
    renew ? [] : [...(old?.files.map(([name]) => name) ?? []), ...(old?.folders ?? [])],
  );
  const tracked = renew && (await coverage.trackedIn(path));
  let ignores: ((name: string, isFolder: boolean) => boolean) | undefined;

  for (const entry of found) {
    const { name } = entry;
    const isFolder = entry.isDirectory();
    let follows = (isFolder || entry.isFile() || entry.isSymbolicLink()) && !isInsideGit(name);
    if (name === basename(home) && join(path, name) === home) follows = false;
    if (follows && !followed.has(name) && !tracked?.has(name)) {
      ignores ??= await coverage.ignoresIn(path);
      follows = !ignored && !ignores(name, isFolder);
    }

    if (!follows) listing.skipped.push(name);
    else if (isFolder) listing.folders.push(name);
    else listing.files.push([name, null]);
  }

  // Stamped before they are read, so that a write in between shows next time.
  const names = listing.files.map(([name]) => `${name}\0`).join("");
  return { ...visit, renew, listing, stamps: await stampEntries([{ path, names }], signal) };
}

async function rulesChanged(folder: string, old: Listing): Promise<boolean> {
  if (old.skipped.includes(".gitignore")) return false;
  const hash = (version: Version | undefined) => version?.type === "file" && version.hash;
  const now = await readVersion(join(folder, ".gitignore"));
  return hash(now.version) !== hash(old.files.find(([name]) => name === ".gitignore")?.[1]);
}

/** Reads each file into its entry, and stores what git does not have, while the budget lasts. */
async function copy(
  store: CheckpointStore,
  unread: Unread[],
  coverage: Coverage | undefined,
  budget: number,
  signal?: AbortSignal,
): Promise<void> {
  const large: (Unread & { size: number })[] = [];
  let left = budget;

  const take = async (file: Unread, largest: number): Promise<void> => {
    const { folder, entry, held } = file;
    const object = (await coverage?.trackedIn(folder))?.objectOf(entry[0]);
    const { version, bytes, stamp } = await readVersion(join(folder, entry[0]), (size) => {
      if (object !== undefined || held) return true;
      if (size > largest) large.push({ ...file, size });
      return size <= Math.min(largest, left);
    });
    entry[1] = version;
    if (version?.type !== "file" || !bytes) return;

    if (held?.hash === version.hash) version.git = held.git;
    else if (object !== undefined) version.git = heldAs(object, version, bytes);
    if (version.git || store.hasBlob(version.hash)) return;
    if (bytes.length > left) entry[1] = { type: "uncopied", stamp };
    else {
      left -= bytes.length;
      const stored = await store.putBlob(version.hash, bytes);
      left += bytes.length - stored;
    }
  };

  await eachOf(unread, signal, (file) => take(file, SMALL_BYTES));
  large.sort((a, b) => a.size - b.size);
  await eachOf(large, signal, (file) => take(file, Number.POSITIVE_INFINITY));
}

/** A few at a time. It settles only when none is at work any more. */
async function eachOf<Value>(
  values: readonly Value[],
  signal: AbortSignal | undefined,
  work: (value: Value) => Promise<void>,
): Promise<void> {
  const queue = values.values();
  const worker = async (): Promise<void> => {
    for (const value of queue) {
      signal?.throwIfAborted();
      await work(value);
    }
  };
  for (const result of await Promise.allSettled(Array.from({ length: AT_ONCE }, worker))) {
    if (result.status === "rejected") throw result.reason;
  }
}
