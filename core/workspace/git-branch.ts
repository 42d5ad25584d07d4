import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { quickStat } from "./quick-stat.ts";

export interface Repository {
  /** The top of the working tree. */
  root: string;
  gitFolder: string;
}

const MAX_BYTES = 1024 * 1024;

/** One of git's small text files, or "" for anything else: a pipe of that name would never end. */
export async function readGitFile(path: string): Promise<string> {
  const status = quickStat(path);
  try {
    return status?.isFile() && status.size <= MAX_BYTES ? readFileSync(path, "utf8") : "";
  } catch {
    return "";
  }
}

export async function findRepository(folder: string): Promise<Repository | undefined> {
  for (let root = resolve(folder); ; root = dirname(root)) {
    const marker = join(root, ".git");
    const status = quickStat(marker);
    if (status?.isDirectory()) return { root, gitFolder: marker };

    // A worktree or a submodule has a file that says where its git folder is.
    const target = status && /^gitdir: (.+)/.exec(await readGitFile(marker))?.[1];
    if (target) return { root, gitFolder: resolve(root, target) };
    if (dirname(root) === root) return undefined;
  }
}

/** The branch, or `detached at 1a2b3c4`. Starts no process, since start-up waits for it. */
export async function gitBranch(root: string): Promise<string | undefined> {
  const repository = await findRepository(root);
  if (!repository) return undefined;

  const head = (await readGitFile(join(repository.gitFolder, "HEAD"))).trim();
  if (/^[0-9a-f]{40,64}$/.test(head)) return `detached at ${head.slice(0, 7)}`;
  const branch = /^ref: refs\/heads\/(\S{1,255})$/.exec(head)?.[1];
  // A reftable repository keeps this placeholder in HEAD.
  return branch === ".invalid" ? undefined : branch;
}
