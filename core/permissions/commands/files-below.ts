import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { enterFolder, type IgnoreRules, isIgnored, rulesAround } from "../../workspace/list-ignored.ts";
import { isFolder } from "../../workspace/workspace.ts";
import { realPath } from "../real-path.ts";
import type { PathRead } from "../shell/analysis.ts";

export interface Found {
  path: string;
  isLink: boolean;
}

/** The files that a recursive read of a real folder may open, a folder at a time. */
export async function* filesBelow(top: string, read: PathRead, signal: AbortSignal): AsyncGenerator<Found[]> {
  const only = read.onlyFiles?.map((glob) => new Bun.Glob(glob));
  const seen = new Set([top]);
  const pending: [folder: string, outer: IgnoreRules, honoursGit: boolean][] = [
    [top, read.skipsIgnored ? await rulesAround(top) : undefined, read.skipsIgnored],
  ];

  for (const [folder, outer, honoured] of pending) {
    signal.throwIfAborted();
    const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
    const has = (name: string) => entries.some((entry) => entry.name === name);
    // ripgrep's own ignore files can bring back what git ignores.
    const honoursGit = honoured && !has(".ignore") && !has(".rgignore");
    const rules = honoursGit ? await enterFolder(outer, folder, has(".git")) : undefined;

    const files: Found[] = [];
    for (const entry of entries) {
      const path = join(folder, entry.name);
      const isLink = entry.isSymbolicLink();
      if (
        entry.name === ".git" ||
        (isLink && !read.followsLinks) ||
        isIgnored(rules, path, entry.isDirectory())
      )
        continue;

      if (entry.isDirectory() || (isLink && isFolder(path))) {
        if (read.skipsFolders?.includes(entry.name)) continue;
        const real = isLink ? realPath(path) : path;
        if (isLink) files.push({ path, isLink });
        if (!seen.has(real)) pending.push([real, rules, honoursGit]);
        seen.add(real);
      } else if (!only || only.some((glob) => glob.match(entry.name))) {
        files.push({ path, isLink });
      }
    }
    yield files;
  }
}
