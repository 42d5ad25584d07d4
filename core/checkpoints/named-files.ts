import { realpath } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { isWithin, resolvePath, type Workspace } from "../workspace/workspace.ts";
import type { Snapshot } from "./snapshot.ts";
import { isInsideGit } from "./version.ts";

const MAX_NAMED_FILES = 100;

/** The words of a command that may name a file which no snapshot follows, such as an ignored `.env`. */
export async function namedFiles(
  text: string,
  workspace: Workspace,
  roots: string[],
  snapshots: Snapshot[],
): Promise<string[]> {
  const words = [...text.matchAll(/"([^"\n]+)"|'([^'\n]+)'|([^\s"'<>|&;()=]+)/g)].map((match) =>
    match.findLast(Boolean),
  );
  const paths = new Set<string>();
  for (const word of [...new Set(words)].slice(0, MAX_NAMED_FILES)) {
    if (!word || word.length > 250 || /[\0*?$]|^-/.test(word)) continue;
    const given = resolvePath(workspace, word);
    const folder = await realpath(dirname(given)).catch(() => undefined);
    if (!folder || !roots.some((root) => isWithin(root, folder))) continue;

    const name = basename(given);
    const isFollowed = snapshots.some((snapshot) =>
      `\0${snapshot.get(folder)?.names}`.includes(`\0${name}\0`),
    );
    if (!isFollowed && !isInsideGit(join(folder, name))) paths.add(join(folder, name));
  }
  return [...paths];
}
