import { homedir } from "node:os";
import { dirname, join, resolve, sep } from "node:path";
import type { FolderEntry } from "../../native/index.ts";
import { UserError } from "../errors.ts";
import { IGNORE_FILE_NAMES, IgnoreFiles } from "../permissions/ignore-files.ts";
import { stampOf } from "../permissions/ignore-patterns.ts";
import { realPath } from "../permissions/real-path.ts";
import { findRepository, readGitFile } from "../workspace/git-branch.ts";
import { enterFolder, type IgnoreRules, isIgnored, rulesAround } from "../workspace/list-ignored.ts";
import { isSecretFile } from "../workspace/secret-files.ts";

const RULE_FILES = new Set([".gitignore", ".git", ...IGNORE_FILE_NAMES]);
/** Nobody's own code, even where no `.gitignore` says so. */
const TOOL_FOLDERS =
  /^(\.(git|hg|svn|jj|venv|tox|mypy_cache|gradle)|node_modules|__pycache__|site-packages)$/;
/** Where programs keep their data, which is full of tokens. */
const PRIVATE_IN_HOME = /^(\..*|Library|AppData|snap)$/;
/** Known without reading them, so they use up none of the limits. */
const BINARY_FILES =
  /\.(png|jpe?g|gif|webp|heic|ico|pdf|zip|gz|jar|class|pyc|[oa]|so|dll|exe|wasm|woff2?|ttf|mp[34])$/i;

/** What may enter the index from one folder. */
export interface FolderRules {
  git: IgnoreRules;
  admits(entry: FolderEntry): boolean;
}

/** Changes when a folder's own rule files do. */
export function ruleFilesIn(entries: readonly FolderEntry[]): string {
  return entries
    .filter(({ name }) => name.startsWith(".") && RULE_FILES.has(name.toLowerCase()))
    .map(({ name, stamp }) => `${name}:${stamp}`)
    .sort()
    .join();
}

export type Admitter = Pick<Admission, "isOutdated" | "rulesIn">;

/** For a folder that Axle filled itself. The ignore files of the user's home lie above it, and are not meant for it. */
export const ADMIT_ALL: Admitter = {
  isOutdated: async () => false,
  rulesIn: async () => ({ git: undefined, admits: ({ type }) => type !== "link" }),
};

/** The ignore rules for one root, as they were when read. Make a new one when `isOutdated`. */
export class Admission {
  private readonly ignoreFiles = new IgnoreFiles();
  /** Rule files whose changes no listing would show, with their stamps. */
  private readonly sources = new Map<string, string>();
  private readonly userHome = realPath(homedir());
  private repository?: string;

  /** Both paths have their links resolved. */
  constructor(
    private readonly root: string,
    private readonly axleHome: string,
  ) {}

  async isOutdated(): Promise<boolean> {
    for (const [file, stamp] of this.sources) if (stampOf(file) !== stamp) return true;
    return (await findRepository(this.root))?.root !== this.repository;
  }

  /** `outer` is what this gave for the folder above. The root has none. */
  async rulesIn(folder: string, entries: readonly FolderEntry[], outer?: FolderRules): Promise<FolderRules> {
    const hasGit = entries.some(({ name }) => name === ".git");
    if (!outer) await this.followAncestors();
    if (hasGit || !outer) await this.followExcludeFile(folder);
    for (const { name, type } of entries) {
      if (type === "link" && RULE_FILES.has(name)) this.follow(join(folder, name));
    }

    const git = await enterFolder(outer ? outer.git : await rulesAround(folder), folder, hasGit);
    let hasIgnoreFiles: boolean;
    try {
      const files = this.ignoreFiles.sources(folder);
      for (const file of files) this.follow(file);
      hasIgnoreFiles = files.length > 0;
    } catch (error) {
      if (!outer || !(error instanceof UserError)) throw error;
      // An ignore file that cannot be read hides its whole folder.
      return { git, admits: () => false };
    }

    const prefix = folder.endsWith(sep) ? folder : folder + sep;
    const admits = ({ name, type }: FolderEntry): boolean => {
      const path = prefix + name;
      const isFolder = type === "folder";
      // What a link leads to is indexed under its own name, if it may be at all.
      if (type === "link" || name === ".git" || folder === this.axleHome) return false;
      if (folder === this.userHome && PRIVATE_IN_HOME.test(name)) return false;
      if (isFolder ? TOOL_FOLDERS.test(name) : BINARY_FILES.test(name) || isSecretFile(path)) return false;
      return !isIgnored(git, path, isFolder) && !(hasIgnoreFiles && this.ignoreFiles.hides(path, isFolder));
    };
    return { git, admits };
  }

  private follow(file: string): void {
    if (!this.sources.has(file)) this.sources.set(file, stampOf(file));
  }

  private async followAncestors(): Promise<void> {
    this.repository = (await findRepository(this.root))?.root;
    for (let folder = this.root; folder !== dirname(folder); ) {
      folder = dirname(folder);
      for (const name of RULE_FILES) this.follow(join(folder, name));
    }
  }

  private async followExcludeFile(folder: string): Promise<void> {
    const repository = await findRepository(folder);
    if (!repository) return;
    const shared = (await readGitFile(join(repository.gitFolder, "commondir"))).trim();
    this.follow(resolve(repository.gitFolder, shared, "info", "exclude"));
  }
}
