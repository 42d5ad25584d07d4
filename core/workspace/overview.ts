import type { Dirent } from "node:fs";
import { readdir } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { errnoOf } from "../errors.ts";
import { compareNames, printableName } from "./list-names.ts";
import type { Screen, Workspace } from "./workspace.ts";

const MAX_BYTES = 900;
const MAX_ROOTS = 4;
/** Labels, and the notes of what was left out. */
const FRAME_BYTES = 70;
const COUNT_BYTES = " (999+)".length;
/** A slow mount must not hold up the first request. */
const PATIENCE_MS = 500;
const NOISE = new Set([".git", ".DS_Store"]);

/** The top of the workspace in a few lines, for the model's first message. */
export async function overview(workspace: Workspace, signal: AbortSignal): Promise<string> {
  signal.throwIfAborted();
  const roots = [...new Set([workspace.root, ...workspace.roots])].slice(0, MAX_ROOTS);
  const late = Promise.withResolvers<undefined>();
  const giveUp = (): void => late.resolve(undefined);
  const timer = setTimeout(giveUp, PATIENCE_MS);
  signal.addEventListener("abort", giveUp);

  const parts = await Promise.all(
    roots.map(async (root) => {
      const heading = roots.length > 1 ? `${printableName(root)}\n` : "";
      const budget = MAX_BYTES / roots.length - Buffer.byteLength(heading) - FRAME_BYTES;
      return heading + (await describe(root, budget, late.promise, workspace.screen));
    }),
  );

  clearTimeout(timer);
  signal.removeEventListener("abort", giveUp);
  signal.throwIfAborted();
  return parts.join("\n");
}

async function describe(
  root: string,
  budget: number,
  late: Promise<undefined>,
  screen?: Screen,
): Promise<string> {
  let entries: Dirent[] | undefined;
  try {
    entries = await Promise.race([readdir(root, { withFileTypes: true }), late]);
  } catch (error) {
    return `The folder cannot be read (${errnoOf(error)}).`;
  }
  if (!entries) return "The folder was too slow to list.";
  entries = entries.filter((entry) => !screen?.hides(join(root, entry.name), entry.isDirectory()));

  const folders = namesOf(entries.filter((entry) => entry.isDirectory()));
  const files = namesOf(entries.filter((entry) => !entry.isDirectory()));
  if (folders.length + files.length === 0) return "The folder is empty.";

  // Files are sure of a third of the room, and folders may have the rest.
  const reserved = fit(files, budget / 3, 0).bytes;
  const shownFolders = fit(folders, budget - reserved, "/".length + COUNT_BYTES);
  const shownFiles = fit(files, budget - shownFolders.bytes, 0);

  // On macOS, a look into Documents or Desktop makes the system ask the user.
  const mayCount = root !== homedir();
  const counted = await Promise.all(
    shownFolders.names.map(async (name) => {
      const count = mayCount ? await Promise.race([countEntries(join(root, name)), late]) : undefined;
      return `${printableName(name)}/${count ? ` (${count})` : ""}`;
    }),
  );

  return [
    ...line("Folders (entries)", counted, folders.length),
    ...line("Files", shownFiles.names.map(printableName), files.length),
  ].join("\n");
}

/** Hidden names come last, so they are the first to be left out. */
function namesOf(entries: Dirent[]): string[] {
  return entries
    .map((entry) => entry.name)
    .filter((name) => !NOISE.has(name))
    .sort((a, b) => Number(a.startsWith(".")) - Number(b.startsWith(".")) || compareNames(a, b));
}

function fit(names: string[], budget: number, extraEach: number): { names: string[]; bytes: number } {
  const fitting: string[] = [];
  let bytes = 0;
  for (const name of names) {
    const cost = Buffer.byteLength(`${printableName(name)}, `) + extraEach;
    if (bytes + cost > budget) break;
    fitting.push(name);
    bytes += cost;
  }
  return { names: fitting, bytes };
}

function countEntries(folder: string): Promise<string | undefined> {
  return readdir(folder).then(
    ({ length }) => (length > 999 ? "999+" : String(length)),
    () => undefined,
  );
}

function line(label: string, shown: string[], total: number): string[] {
  if (total === 0) return [];
  const rest = total > shown.length ? [`+${total - shown.length} more`] : [];
  return [`${label}: ${[...shown, ...rest].join(", ")}`];
}
