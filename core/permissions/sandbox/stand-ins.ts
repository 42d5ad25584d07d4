import { dirname, relative, resolve } from "node:path";
import { findRepository } from "../../workspace/git-branch.ts";
import { isFolder, isWithin } from "../../workspace/workspace.ts";
import { askGit } from "../commands/ask-git.ts";
import type { Layout } from "./layout.ts";

/** Each one is a mount, which every command pays for. */
const MAX_STAND_INS = 200;

/** Hidden folders that can be entered, each with the unreadable files that it seems to hold. */
export type StandIns = Map<string, string[]>;

/**
 * Test runners walk the workspace and stop at a folder that they cannot enter, while git takes the files of an
 * empty one for deleted. So a hidden folder shows just the names that git tracks. If that cannot be, it stays shut.
 */
export async function standInsOf(
  { hidden, writable }: Layout,
  roots: readonly string[],
  signal: AbortSignal,
): Promise<StandIns> {
  const standIns: StandIns = new Map();
  const byRepository = new Map<string, string[]>();
  for (const folder of hidden) {
    if (!isFolder(folder) || !roots.some((top) => isWithin(top, folder))) continue;
    if (writable.some((top) => isWithin(folder, top))) continue;
    const root = (await findRepository(dirname(folder)))?.root;
    if (root) byRepository.set(root, [...(byRepository.get(root) ?? []), folder]);
    else standIns.set(folder, []);
  }

  let room = MAX_STAND_INS;
  for (const [root, folders] of byRepository) {
    const tracked = await trackedFiles(root, folders, signal);
    if (!tracked) continue;
    for (const folder of folders) {
      const files = tracked.filter((file) => isWithin(folder, file));
      // A submodule is tracked under the folder's own name, and a name that is not UTF-8 cannot be passed on.
      if (files.length > room || files.some((file) => file === folder || file.includes("\uFFFD"))) continue;
      room -= files.length;
      standIns.set(folder, files);
    }
  }
  return standIns;
}

async function trackedFiles(
  root: string,
  folders: string[],
  signal: AbortSignal,
): Promise<string[] | undefined> {
  const names = folders.map((folder) => relative(root, folder));
  // A file monitor is a program that the repository names, and this runs outside the sandbox.
  const args = ["-c", "core.fsmonitor=", "--literal-pathspecs", "ls-files", "-z", "--", ...names];
  const answer = await askGit(root, args, signal);
  if (!answer?.ok) return undefined;
  return [...new Set(answer.output.split("\0"))].filter(Boolean).map((name) => resolve(root, name));
}
