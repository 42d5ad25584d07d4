import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { askGit } from "./ask-git.ts";

const MAX_REPOSITORIES = 100;

/** Pagers are not here: commands run with `GIT_PAGER=cat`, which outranks every setting. */
const RUNS =
  /^(core\.(fsmonitor|alternaterefscommand)|diff\.(external|.+\.(command|textconv))|filter\..+\.(clean|smudge|process)|gpg\.(.+\.)?program|hook\..+\.command|lfs\.(extension|customtransfer)\..+)$/;
/** A partial clone fetches what it lacks in the middle of a read. */
const FETCHES = /^(extensions\.partialclone|remote\..+\.(promisor|partialclonefilter))$/;
const RUNS_ON_FETCH =
  /^(core\.(sshcommand|gitproxy|askpass)|remote\..+\.(uploadpack|vcs)|credential\.(.+\.)?helper|protocol\.(.+\.)?allow)$/;
const HARMLESS = /^(|true|false|git-lfs (clean -- %f|smudge (--skip )?-- %f|filter-process( --skip)?))$/;

const UNCHECKED = "Axle could not check whether this repository makes git run programs.";

/** Why even `git status` in this folder would run a program that the repository chose, if it would. */
export async function programRunByGit(folder: string, signal: AbortSignal): Promise<string | undefined> {
  // The list grows as submodules are found. Git looks into each, under that one's own config.
  const repositories = [folder];
  for (const current of repositories) {
    if (repositories.length > MAX_REPOSITORIES) return UNCHECKED;
    const [hook, config, index] = await Promise.all([
      askGit(current, ["rev-parse", "--git-path", "hooks/post-index-change"], signal),
      askGit(current, ["config", "--list", "--show-scope", "-z"], signal),
      askGit(current, ["-c", "core.fsmonitor=false", "ls-files", "--stage", "-z", ":/"], signal),
    ]);
    if (hook && !hook.ok) continue;
    if (!hook || !config?.ok || !index) return UNCHECKED;

    const setting = runningSetting(config.output);
    if (setting) return `This repository's git config runs a program, through ${setting}.`;
    if (existsSync(resolve(current, hook.output.trimEnd())))
      return "This repository has a hook that git runs on a read.";

    for (const [, path = ""] of index.output.matchAll(/(?:^|\0)160000 \w+ \d\t([^\0]+)/g)) {
      const submodule = join(current, path);
      if (existsSync(join(submodule, ".git")) && !repositories.includes(submodule))
        repositories.push(submodule);
    }
  }
  return undefined;
}

function runningSetting(listing: string): string | undefined {
  const own = Array.from(listing.matchAll(/([^\0]*)\0([^\0\n]*)\n?([^\0]*)\0/g))
    .filter(([, scope]) => scope === "local" || scope === "worktree")
    .map(([, , key = "", value = ""]) => ({ key, value }));
  const fetches = own.some(({ key }) => FETCHES.test(key));
  return own.find(
    ({ key, value }) => (RUNS.test(key) || (fetches && RUNS_ON_FETCH.test(key))) && !HARMLESS.test(value),
  )?.key;
}
