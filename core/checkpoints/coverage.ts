import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import ignore from "ignore";
import { findRepository, type Repository, readGitFile } from "../workspace/git-branch.ts";
import { enterFolder, type IgnoreRules, isIgnored, rulesAround } from "../workspace/list-ignored.ts";
import { isWithin } from "../workspace/workspace.ts";
import { type Tracked, trackedBelow } from "./git-objects.ts";

/** With no repository to say what is generated, these names do. */
const GENERATED = [
  ...["node_modules", ".venv", "venv", "__pycache__", ".tox", ".gradle", ".next", ".cache"],
  ...["target", "dist", "build", "out", "obj", ".hg", ".svn", ".jj"],
].map((name) => `${name}/`);

/** Tells which paths below a root are worth following, and what git has of them. For one scan. */
export class Coverage {
  private readonly rules = new Map<string, Promise<IgnoreRules>>();
  private readonly repositories = new Map<string, Promise<Repository | undefined>>();
  private readonly tracked = new Map<string, Promise<Tracked>>();

  constructor(
    private readonly root: string,
    private readonly signal?: AbortSignal,
  ) {}

  async ignoresIn(folder: string): Promise<(name: string, isFolder: boolean) => boolean> {
    const rules = await this.rulesIn(folder);
    return (name, isFolder) => isIgnored(rules, join(folder, name), isFolder);
  }

  /** Lookups by name. It costs a run of git for each repository. */
  async trackedIn(
    folder: string,
  ): Promise<{ objectOf(name: string): string | undefined; has(name: string): boolean }> {
    const repository = await this.repositoryOf(folder);
    if (!repository) return { objectOf: () => undefined, has: () => false };

    const top = isWithin(this.root, repository.root) ? repository.root : this.root;
    const { objects, folders } = await remembered(this.tracked, top, () => trackedBelow(top, this.signal));
    const prefix = folder === top ? "" : `${relative(top, folder).split(sep).join("/")}/`;
    return {
      objectOf: (name) => objects.get(prefix + name),
      has: (name) => objects.has(prefix + name) || folders.has(prefix + name),
    };
  }

  /** Differs when the repository is removed or made anew, and its objects with it. */
  async repositoryIdentity(folder: string): Promise<string | undefined> {
    const repository = await this.repositoryOf(folder);
    const stats = repository && (await stat(repository.gitFolder).catch(() => undefined));
    return stats && `${stats.ino}:${stats.birthtimeMs}`;
  }

  private repositoryOf(folder: string): Promise<Repository | undefined> {
    return remembered(this.repositories, folder, async () => {
      const hasMarker = folder === this.root || existsSync(join(folder, ".git"));
      const found = hasMarker ? await findRepository(folder) : undefined;
      // The sandbox puts an empty .git in place while a command runs.
      if (found && existsSync(join(found.gitFolder, "HEAD"))) return found;
      return folder === this.root ? undefined : this.repositoryOf(dirname(folder));
    });
  }

  private rulesIn(folder: string): Promise<IgnoreRules> {
    return remembered(this.rules, folder, async () => {
      const repository = await this.repositoryOf(folder);
      if (folder !== this.root)
        return enterFolder(await this.rulesIn(dirname(folder)), folder, repository?.root === folder);
      if (repository) return enterFolder(await rulesAround(folder), folder, true);

      // A source archive may come with a .gitignore that hides everything, itself included.
      const own = ignore().add(await readGitFile(join(folder, ".gitignore")));
      const patterns = ignore({ allowRelativePaths: true }).add(GENERATED);
      return [{ folder, patterns: own.ignores(".gitignore") ? patterns : patterns.add(own) }];
    });
  }
}

function remembered<Value>(
  known: Map<string, Promise<Value>>,
  key: string,
  make: () => Promise<Value>,
): Promise<Value> {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}
