import { posix, relative, resolve, sep } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Finder, fuzzyFinder } from "../../native/fuzzy.ts";
import { ignoredFilesBelow } from "../workspace/list-ignored.ts";
import { spawnRipgrep } from "../workspace/ripgrep-program.ts";
import { isSecretFile } from "../workspace/secret-files.ts";
import type { Screen, Workspace } from "../workspace/workspace.ts";
import type { ContextScope } from "./provider.ts";

const MAX_FILES_PER_ROOT = 100_000;
const TIME_LIMIT_MS = 3000;
const FILES_PER_TURN = 500;
/** Long enough for the keys of one search to share a listing. */
const LISTING_AGE_MS = 5000;

async function filesBelow(root: string, screen: Screen | undefined, signal: AbortSignal): Promise<string[]> {
  const timeout = AbortSignal.timeout(TIME_LIMIT_MS);
  const args = ["--files", "--hidden", "--null", "--no-messages", "--glob=!.git"];
  await using child = await spawnRipgrep(args, root, AbortSignal.any([signal, timeout]));

  // ripgrep stops reading a .gitignore at its first line that is not UTF-8. git reads on.
  const isIgnored = ignoredFilesBelow(root);
  const decoder = new TextDecoder();
  const paths: string[] = [];
  let pending = "";
  for await (const chunk of child.stdout) {
    const names = (pending + decoder.decode(chunk, { stream: true })).split("\0");
    pending = names.pop() ?? "";
    for (const name of names) {
      const path = resolve(root, name);
      if (isSecretFile(path) || screen?.hides(path) || (await isIgnored(path))) continue;
      if (paths.push(path) >= MAX_FILES_PER_ROOT || timeout.aborted) return paths;
      if (paths.length % FILES_PER_TURN === 0) await nextTurn(undefined, { signal });
    }
  }
  signal.throwIfAborted();
  return paths;
}

/** From the first root, with `/` between names. No ignored or secrets files; of a huge tree, only a part. */
async function workspaceFiles({ root, roots, screen }: Workspace, signal: AbortSignal): Promise<string[]> {
  const lists = await Promise.all(roots.map((each) => filesBelow(each, screen, signal)));
  const prefix = root + sep;
  const shorten = (path: string): string =>
    path.startsWith(prefix) ? path.slice(prefix.length) : relative(root, path);
  return [...new Set(lists.flat())].map((path) => shorten(path).replaceAll(sep, "/"));
}

function foldersOf(paths: string[]): string[] {
  const folders = new Set<string>();
  for (const path of paths) {
    for (let at = posix.dirname(path); !/(^|\/)\.\.?$/.test(at) && !folders.has(at); at = posix.dirname(at))
      folders.add(at);
  }
  return [...folders];
}

export function pathFinders({
  workspace,
  cached,
}: ContextScope): Promise<Record<"files" | "folders", Finder<string>>> {
  return cached("paths", LISTING_AGE_MS, async (signal) => {
    const paths = (await workspaceFiles(workspace, signal)).sort();
    return { files: fuzzyFinder(paths), folders: fuzzyFinder(foldersOf(paths)) };
  });
}
