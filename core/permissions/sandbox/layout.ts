import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, delimiter, dirname, isAbsolute, join } from "node:path";
import { ToolError } from "../../errors.ts";
import { findRepository, readGitFile } from "../../workspace/git-branch.ts";
import { isSecretFile } from "../../workspace/secret-files.ts";
import { isFolder, isWithin, resolvePath } from "../../workspace/workspace.ts";
import type { PathPolicy } from "../path-policy.ts";
import { isProtectedName } from "../protected-paths.ts";
import { realPath } from "../real-path.ts";

const MAX_ENTRIES = 500_000;
const MAX_PATHS = 1000;

/** Builds need these even where an ignore file lists them, and they are too large to search for secrets. */
const BUILD_FILES =
  /^(node_modules|vendor|\.?venv|site-packages|__pycache__|target|dist|build|out|obj|coverage|\.(next|nuxt|gradle|cache|tox|yarn)|.*[.-]lock(\.json|\.yaml|b)?|go\.sum)$/;

const CREDENTIALS =
  `.ssh .gnupg .aws .azure .kube .docker .continue .cline .claude .codex .axle .password-store .mozilla
  .config/gh .config/gcloud .config/git/credentials .config/google-chrome .config/chromium .config/Code
  .local/share/keyrings .cargo/credentials.toml .gem/credentials .bash_history .zsh_history .Xauthority
  Library/Keychains Library/Cookies`.split(/\s+/);

/** The parts of a git folder that name programs to run, or another git folder to obey. */
const GIT_SETTINGS = ["hooks", "config", "config.worktree", "commondir", "modules", "worktrees"];
const RESERVED_FOLDERS = [".axle", ".continue", ".clinerules", ".vscode"];

/** What a sandboxed command sees. All paths are real. Whatever is not listed can be read and not written. */
export interface Layout {
  writable: string[];
  /** Inside what is writable. They may not exist. */
  readOnly: string[];
  hidden: string[];
  /** The folders of `readOnly` that matter enough to be held in place while they do not exist. */
  reserved: string[];
  temporary: string;
  network: boolean;
}

export interface Settings {
  paths: PathPolicy;
  network: boolean;
  writable: readonly string[];
}

/** Looks through the workspace afresh, since any command may have added a secret or a repository. */
export async function layoutOf(settings: Settings, temporary: string, signal: AbortSignal): Promise<Layout> {
  const { paths, network } = settings;
  const { workspace } = paths;
  const extra = settings.writable.map((folder) => realPath(resolvePath(workspace, folder))).filter(isFolder);
  const writable = [...workspace.roots, ...extra];
  const isWritable = (path: string) => writable.some((folder) => path !== folder && isWithin(folder, path));

  const found = await survey(paths, signal);
  const reserved = workspace.roots.flatMap((root) => RESERVED_FOLDERS.map((name) => join(root, name)));
  for (const root of workspace.roots) {
    const git = join(root, ".git");
    if (!(await findRepository(root)) || found.emptyGit.includes(git)) reserved.push(git);
    else if (isFolder(git)) reserved.push(join(git, "hooks"));
  }

  // What is planted on the PATH would later run outside the sandbox.
  const programs = (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const readOnly = [...found.readOnly, ...paths.protectedTargets(), ...reserved, ...programs];

  const user = homedir();
  const dotFiles = (await readdir(user).catch(() => [])).filter(isSecretFile);
  const own = [...CREDENTIALS, ...dotFiles].map((name) => join(user, name));
  const hidden = [...found.hidden, ...own, paths.home, paths.configFile];

  const real = (list: string[]) => [...new Set(list.map(realPath))];
  const layout = {
    writable,
    readOnly: real(readOnly).filter(isWritable),
    hidden: real(hidden).filter((path) => existsSync(path) && !writable.includes(path)),
    reserved: real(reserved).filter(isWritable),
    temporary,
    network,
  };
  if (layout.hidden.length + layout.readOnly.length > MAX_PATHS) {
    throw new ToolError(`The sandbox cannot hide or protect more than ${MAX_PATHS} paths.`);
  }
  return layout;
}

/** Most projects commit one that holds only settings. Hidden, it would change their builds and fail `git add`. */
async function isPlainNpmrc(paths: PathPolicy, path: string): Promise<boolean> {
  if (basename(path) !== ".npmrc" || paths.hides(path)) return false;
  const text = await readGitFile(path);
  return text !== "" && !/(auth|token|password|key)\w*\s*=(?!\s*(\$\{|true|false))|:\/\/\S*@|\0/i.test(text);
}

async function survey(paths: PathPolicy, signal: AbortSignal) {
  const found = { hidden: [] as string[], readOnly: [] as string[], emptyGit: [] as string[] };
  let count = 0;

  async function visit(folder: string): Promise<void> {
    signal.throwIfAborted();
    const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
    count += entries.length;
    if (count > MAX_ENTRIES)
      throw new ToolError(`The workspace has over ${MAX_ENTRIES} files, too many for the sandbox to check.`);

    const inside: string[] = [];
    const isBuilt = BUILD_FILES.test(basename(folder)) && !paths.workspace.roots.includes(folder);
    for (const entry of entries) {
      const path = join(folder, entry.name);
      if (entry.name === ".git" && entry.isDirectory()) {
        if (existsSync(join(path, "HEAD")))
          found.readOnly.push(...GIT_SETTINGS.map((name) => join(path, name)));
        else found.emptyGit.push(path);
        continue;
      }
      if (isProtectedName(entry.name)) found.readOnly.push(path);

      if (isBuilt) {
        if (!entry.isDirectory() && paths.isSecret(path)) found.hidden.push(path);
      } else if (BUILD_FILES.test(entry.name)) {
        if (entry.isDirectory()) inside.push(path);
      } else if (entry.isDirectory()) {
        (paths.hides(path, true) ? found.hidden : inside).push(path);
      } else if (entry.isSocket() || (paths.withholds(path) && !(await isPlainNpmrc(paths, path)))) {
        // What a link leads to is hidden in its place, unless that is a whole folder or a device.
        if (!isFolder(path) && dirname(realPath(path)) !== "/dev") found.hidden.push(path);
      }
    }
    await Promise.all(inside.map(visit));
  }

  await Promise.all(paths.workspace.roots.map(visit));
  return found;
}
