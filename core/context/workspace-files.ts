import { relative, resolve, sep } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { IgnoreFiles } from "../permissions/ignore-files.ts";
import { ignoredFilesBelow } from "../workspace/list-ignored.ts";
import { spawnRipgrep } from "../workspace/ripgrep-program.ts";
import { isSecretFile } from "../workspace/secret-files.ts";
import type { Workspace } from "../workspace/workspace.ts";

const MAX_FILES_PER_ROOT = 100_000;
const TIME_LIMIT_MS = 3000;
const FILES_PER_TURN = 500;

async function filesBelow(root: string, signal: AbortSignal): Promise<string[]> {
  const timeout = AbortSignal.timeout(TIME_LIMIT_MS);
  const args = ["--files", "--hidden", "--null", "--no-messages", "--glob=!.git"];
  await using child = await spawnRipgrep(args, root, AbortSignal.any([signal, timeout]));

  // ripgrep stops reading a .gitignore at its first line that is not UTF-8. git reads on.
  const isIgnored = ignoredFilesBelow(root);
  const ignoreFiles = new IgnoreFiles();
  const decoder = new TextDecoder();
  const paths: string[] = [];
  let pending = "";
  for await (const chunk of child.stdout) {
    const names = (pending + decoder.decode(chunk, { stream: true })).split("\0");
    pending = names.pop() ?? "";
    for (const name of names) {
      const path = resolve(root, name);
      if (isSecretFile(path) || ignoreFiles.hides(path, false) || (await isIgnored(path))) continue;
      if (paths.push(path) >= MAX_FILES_PER_ROOT || timeout.aborted) return paths;
      if (paths.length % FILES_PER_TURN === 0) await nextTurn(undefined, { signal });
    }
  }
  signal.throwIfAborted();
  return paths;
}

/** From the first root, with `/` between names. No ignored or secrets files; of a huge tree, only a part. */
export async function workspaceFiles({ root, roots }: Workspace, signal: AbortSignal): Promise<string[]> {
  const lists = await Promise.all(roots.map((each) => filesBelow(each, signal)));
  const prefix = root + sep;
  const shorten = (path: string): string =>
    path.startsWith(prefix) ? path.slice(prefix.length) : relative(root, path);
  return [...new Set(lists.flat())].map((path) => shorten(path).replaceAll(sep, "/"));
}
