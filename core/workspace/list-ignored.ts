import { dirname, join, relative, resolve, sep } from "node:path";
import ignore, { type Ignore } from "ignore";
import { findRepository, readGitFile } from "./git-branch.ts";

interface Layer {
  folder: string;
  patterns: Ignore;
}

/** The ignore files that bear on a folder, nearest first. Outside a repository none do, as in git. */
export type IgnoreRules = readonly Layer[] | undefined;

const OPTIONS = { ignorecase: process.platform !== "linux", allowRelativePaths: true };

function within(layer: Layer, path: string): string {
  return relative(layer.folder, path).split(sep).join("/");
}

/** A nearer file may have brought back a folder that this layer ignores. It must not then hide all inside. */
function admit(layer: Layer, folder: string): Layer {
  const path = `${within(layer, folder)}/`;
  if (!layer.patterns.ignores(path)) return layer;
  const exception = `!/${path.replace(/[\\*?[\]]/g, "\\$&")}`;
  return { ...layer, patterns: ignore(OPTIONS).add(layer.patterns).add([exception]) };
}

async function layerOf(folder: string, file: string): Promise<Layer[]> {
  const text = await readGitFile(file);
  return text ? [{ folder, patterns: ignore(OPTIONS).add(text) }] : [];
}

/** The rules inside `folder`, given those around it. A nested repository starts afresh. */
export async function enterFolder(
  outer: IgnoreRules,
  folder: string,
  mayHaveGit: boolean,
): Promise<IgnoreRules> {
  const repository = mayHaveGit ? await findRepository(folder) : undefined;
  let rules: IgnoreRules = outer?.map((layer) => admit(layer, folder));
  if (repository?.root === folder) {
    // Worktrees share one exclude file.
    const shared = (await readGitFile(join(repository.gitFolder, "commondir"))).trim();
    rules = await layerOf(folder, resolve(repository.gitFolder, shared, "info", "exclude"));
  }
  return rules && [...(await layerOf(folder, join(folder, ".gitignore"))), ...rules];
}

/** The rules that `folder` inherits. An ignored folder inherits none: it was asked for by name. */
export async function rulesAround(folder: string): Promise<IgnoreRules> {
  const repository = await findRepository(folder);
  if (!repository) return undefined;

  let rules: IgnoreRules;
  let current = repository.root;
  for (const name of relative(current, folder).split(sep).filter(Boolean)) {
    rules = await enterFolder(rules, current, current === repository.root);
    current = join(current, name);
    if (isIgnored(rules, current, true)) rules = [];
  }
  return rules;
}

export function isIgnored(rules: IgnoreRules, path: string, isFolder: boolean): boolean {
  for (const layer of rules ?? []) {
    const verdict = layer.patterns.test(within(layer, path) + (isFolder ? "/" : ""));
    if (verdict.ignored || verdict.unignored) return verdict.ignored;
  }
  return false;
}

/** Tells whether a file below `top` is ignored, reading each ignore file once. */
export function ignoredFilesBelow(top: string): (file: string) => Promise<boolean> {
  type Inside = IgnoreRules | "ignored";
  const known = new Map<string, Inside>();

  async function enter(folder: string): Promise<Inside> {
    if (folder === top || folder === dirname(folder))
      return enterFolder(await rulesAround(folder), folder, true);
    const outer = await inside(dirname(folder));
    return outer === "ignored" || isIgnored(outer, folder, true)
      ? "ignored"
      : enterFolder(outer, folder, true);
  }

  async function inside(folder: string): Promise<Inside> {
    if (!known.has(folder)) known.set(folder, await enter(folder));
    return known.get(folder);
  }

  return async (file) => {
    const rules = await inside(dirname(file));
    return rules === "ignored" || isIgnored(rules, file, false);
  };
}
