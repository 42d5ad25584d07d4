import { opendir } from "node:fs/promises";
import { basename, dirname, join, parse, relative, sep } from "node:path";
import { editDistance } from "../edit-distance.ts";
import { statIfPresent } from "./text-file.ts";
import { displayPath, isFolder, isWithin, type Workspace } from "./workspace.ts";

const MAX_ENTRIES = 5000;
const MAX_SUGGESTIONS = 3;

/** Says that a file does not exist, and which ones have a name like it. */
export async function describeMissing(workspace: Workspace, path: string): Promise<string> {
  const near = isWithin(workspace.root, path) ? await nearPaths(workspace.root, path) : [];
  const names = near
    .filter((found) => !workspace.screen?.hides(found, isFolder(found)))
    .slice(0, MAX_SUGGESTIONS)
    .map((found) => displayPath(workspace, found));
  const next =
    names.length > 0 ? `Did you mean ${names.join(" or ")}?` : "Find it with list_files or search_files.";
  return `${displayPath(workspace, path)} does not exist. ${next}`;
}

/** Mends each part of the path in turn; failing that, looks for the name in the folders above. */
async function nearPaths(root: string, path: string): Promise<string[]> {
  let found = [root];
  for (const part of relative(root, path).split(sep)) {
    const next = await Promise.all(found.map((folder) => nearEntries(folder, part)));
    found = next.flat().slice(0, MAX_SUGGESTIONS);
  }

  for (let folder = dirname(path); found.length === 0 && folder.length > root.length; ) {
    folder = dirname(folder);
    found.push(...(await existing(join(folder, basename(path)))));
  }
  return found;
}

async function existing(path: string): Promise<string[]> {
  return (await statIfPresent(path).catch(() => undefined)) ? [path] : [];
}

async function nearEntries(folder: string, wanted: string): Promise<string[]> {
  const exact = await existing(join(folder, wanted));
  if (exact.length > 0) return exact;

  const scored: { name: string; distance: number }[] = [];
  try {
    for await (const { name } of await opendir(folder)) {
      if (scored.push({ name, distance: nameDistance(wanted, name) }) === MAX_ENTRIES) break;
    }
  } catch {
    return [];
  }
  return scored
    .filter(({ name, distance }) => name !== wanted && distance <= (wanted.length > 5 ? 2 : 1))
    .sort((a, b) => a.distance - b.distance || a.name.localeCompare(b.name))
    .map(({ name }) => join(folder, name));
}

function nameDistance(wanted: string, name: string): number {
  const [a, b] = [wanted.normalize().toLowerCase(), name.normalize().toLowerCase()];
  if (a === b) return 0;
  if (parse(a).name === parse(b).name) return 1;
  return Math.abs(a.length - b.length) > 2 ? Number.POSITIVE_INFINITY : editDistance(a, b);
}
