import { readdir, readlink } from "node:fs/promises";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { errnoOf } from "../errors.ts";
import { enterFolder, type IgnoreRules, isIgnored, rulesAround } from "./list-ignored.ts";
import { compareNames } from "./list-names.ts";
import type { Screen } from "./workspace.ts";

export interface Entry {
  /** From the listed folder, with `/` between names. */
  path: string;
  type: "file" | "folder" | "link";
  /** Where a link points. Links are never followed. */
  target?: string;
  /** For a folder: how many of its own entries are left out, when that is known. */
  omitted?: number;
  /** For a folder that could not be read: the system's code. */
  error?: string;
}

export interface Listing {
  /** Each folder is followed by what it holds. */
  entries: Entry[];
  /** How many of the listed folder's own entries are left out. */
  omitted: number;
  complete: boolean;
}

interface ListOptions {
  recursive: boolean;
  limit: number;
  screen?: Screen;
  signal: AbortSignal;
}

interface Opened {
  entry: Entry;
  rules: IgnoreRules;
  children: Entry[];
}

const ENTRIES_PER_TURN = 2000;

/** Lists level by level, so that a huge tree gives its top and not its first branch. */
export async function listFolder(root: string, options: ListOptions): Promise<Listing> {
  const { recursive, limit, signal } = options;
  const top: Entry = { path: "", type: "folder" };
  const entries: Entry[] = [];
  let complete = true;
  let level = [await open(root, top, await rulesAround(root), options)];

  while (level.length > 0) {
    const shares = shareOut(
      level.map(({ children }) => children.length),
      limit - entries.length,
    );
    const folders: { entry: Entry; rules: IgnoreRules }[] = [];

    for (const [index, { entry, rules, children }] of level.entries()) {
      const shown = children.slice(0, shares[index]);
      if (shown.length < children.length) {
        entry.omitted = children.length - shown.length;
        complete = false;
      }
      entries.push(...shown);
      for (const child of shown)
        if (recursive && child.type === "folder") folders.push({ entry: child, rules });
    }

    level = [];
    for (const { entry, rules } of folders) {
      try {
        level.push(await open(root, entry, rules, options));
      } catch (error) {
        signal.throwIfAborted();
        entry.error = errnoOf(error) ?? "EIO";
      }
    }
  }

  for (const entry of entries) {
    if (entry.type === "link") entry.target = await readlink(join(root, entry.path)).catch(() => undefined);
  }
  const key = ({ path }: Entry): string => path.replaceAll("/", "\0");
  return {
    entries: entries.sort((a, b) => compareNames(key(a), key(b))),
    omitted: top.omitted ?? 0,
    complete,
  };
}

async function open(
  root: string,
  entry: Entry,
  outer: IgnoreRules,
  { screen, signal }: ListOptions,
): Promise<Opened> {
  signal.throwIfAborted();
  const folder = join(root, entry.path);
  const found = await readdir(folder, { withFileTypes: true });
  const rules = await enterFolder(
    outer,
    folder,
    found.some(({ name }) => name === ".git"),
  );

  const children: Entry[] = [];
  for (const [index, child] of found.entries()) {
    if (index % ENTRIES_PER_TURN === ENTRIES_PER_TURN - 1) await nextTurn(undefined, { signal });
    if (child.name === ".git" || isIgnored(rules, join(folder, child.name), child.isDirectory())) continue;
    if (screen?.hides(join(folder, child.name), child.isDirectory())) continue;
    children.push({
      path: entry.path ? `${entry.path}/${child.name}` : child.name,
      type: child.isDirectory() ? "folder" : child.isSymbolicLink() ? "link" : "file",
    });
  }

  // Folders say more about a tree than files do, so they are the last to be left out.
  children.sort(
    (a, b) => Number(b.type === "folder") - Number(a.type === "folder") || compareNames(a.path, b.path),
  );
  return { entry, rules, children };
}

/** Deals `room` one at a time to those that still want some, so that no crowded folder takes it all. */
function shareOut(wants: number[], room: number): number[] {
  const shares = wants.map(() => 0);
  let left = room;
  for (let round = 1; left > 0 && wants.some((want) => want >= round); round++) {
    for (const [index, want] of wants.entries()) {
      if (want < round || left === 0) continue;
      shares[index] = round;
      left--;
    }
  }
  return shares;
}
