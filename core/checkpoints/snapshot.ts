import { join } from "node:path";
import { randomId } from "../random-id.ts";
import type { CheckpointStore } from "./store.ts";
import { type Change, isSame, type Version } from "./version.ts";

/** What is in one folder. A stored format. */
export interface Listing {
  mode: number;
  /** Files and links, in the order of the folder's `names`. */
  files: [name: string, version: Version][];
  folders: string[];
  /** What is there but not followed. If it comes into view later, it must not be taken for new. */
  skipped: string[];
  /** Tells the repository that starts here from another one made in its place. */
  repository?: string;
  /** The folder is ignored, and followed only for the files that git tracks in it. */
  ignored?: boolean;
}

/** Never changed once it is in a snapshot, so two snapshots share what did not change. */
export interface Folder {
  path: string;
  /** Those of the listing's files, each followed by NUL. */
  names: string;
  /** The folder's own, and then one for each name. */
  stamps: Float64Array;
  /** Packed, since few are ever opened again. */
  listing: Uint8Array;
  /** The hashes of the files that the store has copies of, as JSON. */
  copies: string;
  /** The names of those that nothing has a copy of, as JSON. */
  uncopied: string;
}

/** All that is followed below one root, by the path of each folder. */
export type Snapshot = ReadonlyMap<string, Folder>;

export interface StoredSnapshot {
  folders: Snapshot;
  /** Changes with each save, so that a core can tell whether its copy in memory still is the stored one. */
  generation?: string;
}

export function packFolder(path: string, listing: Listing, stamps: Float64Array): Folder {
  const { files } = listing;
  return {
    path,
    names: files.map(([name]) => `${name}\0`).join(""),
    stamps,
    listing: Bun.zstdCompressSync(JSON.stringify(listing), { level: 1 }),
    copies: JSON.stringify(
      files.flatMap(([, file]) => (file?.type === "file" && !file.git ? [file.hash] : [])),
    ),
    uncopied: JSON.stringify(files.flatMap(([name, file]) => (file?.type === "uncopied" ? [name] : []))),
  };
}

export function listingOf(folder: Folder): Listing {
  return JSON.parse(Bun.zstdDecompressSync(folder.listing).toString());
}

export function uncopiedIn(snapshot: Snapshot): string[] {
  return [...snapshot.values()]
    .filter(({ uncopied }) => uncopied !== "[]")
    .flatMap(({ path, uncopied }) => (JSON.parse(uncopied) as string[]).map((name) => join(path, name)));
}

/** What differs, among the paths that both snapshots know to be there or not there. */
export function changesBetween(before: Snapshot, after: Snapshot): Change[] {
  const changes: Change[] = [];

  const entries = (snapshot: Snapshot, path: string): Map<string, Version | "skipped"> => {
    const folder = snapshot.get(path);
    if (!folder) return new Map();
    const { files, folders, skipped } = listingOf(folder);
    const result = new Map<string, Version | "skipped">(files);
    for (const name of skipped) result.set(name, "skipped");
    for (const name of folders) {
      const inner = snapshot.get(join(path, name));
      result.set(name, inner ? { type: "folder", mode: listingOf(inner).mode } : "skipped");
    }
    return result;
  };

  const compare = (folder: string): void => {
    const [old, now] = [entries(before, folder), entries(after, folder)];
    for (const name of new Set([...old.keys(), ...now.keys()])) {
      const [was = null, is = null] = [old.get(name), now.get(name)];
      if (was === "skipped" || is === "skipped") continue;
      // A folder that is on both sides has its own turn below.
      if (was?.type === "folder" && is?.type === "folder") continue;

      const path = join(folder, name);
      if (!isSame(was, is)) changes.push({ path, before: was, after: is });
      if (was?.type === "folder" || is?.type === "folder") compare(path);
    }
  };

  for (const [path, now] of after) {
    const old = before.get(path);
    if (!old || old === now) continue;
    const [was, is] = [listingOf(old).mode, listingOf(now).mode];
    if (was !== is)
      changes.push({ path, before: { type: "folder", mode: was }, after: { type: "folder", mode: is } });
    compare(path);
  }
  return changes;
}

function generationOf(store: CheckpointStore, root: string): string | undefined {
  return store.all<{ generation: string }>("SELECT generation FROM snapshots WHERE root = ?", root)[0]
    ?.generation;
}

/** The stored snapshot of a root. `known` is given back if it still is that one. */
export function loadSnapshot(store: CheckpointStore, root: string, known?: StoredSnapshot): StoredSnapshot {
  return store.transaction(() => {
    const generation = generationOf(store, root);
    if (generation && generation === known?.generation) return known;

    const rows = store.all<Omit<Folder, "stamps"> & { stamps: Uint8Array }>(
      "SELECT path, names, stamps, listing, copies, uncopied FROM folders WHERE root = ?",
      root,
    );
    const folders = rows.map((row) => ({ ...row, stamps: new Float64Array(row.stamps.slice().buffer) }));
    return { generation, folders: new Map(folders.map((folder) => [folder.path, folder])) };
  });
}

export function saveSnapshot(
  store: CheckpointStore,
  { root, taskId }: { root: string; taskId: string },
  previous: StoredSnapshot,
  folders: Snapshot,
): StoredSnapshot {
  return store.transaction(() => {
    const isCurrent = generationOf(store, root) === previous.generation;
    if (!isCurrent) store.run("DELETE FROM folders WHERE root = ?", root);
    const stored: Snapshot = isCurrent ? previous.folders : new Map();

    const generation = randomId();
    store.run(
      `INSERT INTO snapshots VALUES (?, ?, ?)
       ON CONFLICT DO UPDATE SET generation = excluded.generation, used_at = excluded.used_at`,
      ...[root, generation, Date.now()],
    );
    store.run("INSERT OR IGNORE INTO snapshot_users VALUES (?, ?)", root, taskId);
    for (const path of stored.keys()) {
      if (!folders.has(path)) store.run("DELETE FROM folders WHERE root = ? AND path = ?", root, path);
    }
    for (const folder of folders.values()) {
      if (stored.get(folder.path) === folder) continue;
      const { path, names, stamps, listing, copies, uncopied } = folder;
      const stampBytes = new Uint8Array(stamps.buffer, stamps.byteOffset, stamps.byteLength);
      store.run(
        "INSERT OR REPLACE INTO folders VALUES (?, ?, ?, ?, ?, ?, ?)",
        ...[root, path, names, stampBytes, listing, copies, uncopied],
      );
    }
    return { generation, folders };
  });
}
