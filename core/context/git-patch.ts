import { isUtf8 } from "node:buffer";
import { join } from "node:path";
import { UserError } from "../errors.ts";
import { askGit, type GitAnswer } from "../permissions/commands/ask-git.ts";
import { programRunByGit } from "../permissions/commands/git-programs.ts";
import { isWithheld } from "./attach-file.ts";
import type { ContextScope } from "./provider.ts";
import { withUtf16Hunks } from "./utf16-hunks.ts";

/** Windows allows a command line 32,767 characters. */
const MAX_NAME_CHARACTERS = 20_000;

const PLAIN_DIFF = `diff --no-ext-diff --no-textconv --no-color --submodule=short --ignore-submodules=dirty
  --relative --find-renames --src-prefix=a/ --dst-prefix=b/`.split(/\s+/);

export type GitScope = Pick<ContextScope, "workspace" | "signal">;

/** Runs git in one repository. Resolves with nothing when git fails. */
export type Git = (...args: string[]) => Promise<string | undefined>;

export function gitIn(folder: string, signal: AbortSignal): Git {
  return async (...args) => {
    const answer = await askGit(
      folder,
      ["-c", "core.fsmonitor=false", "-c", "core.quotePath=false", ...args],
      signal,
    );
    if (!answer) throw new UserError("usage", `git took too long in ${folder}, or printed over 64 MB.`);
    return answer.ok ? textOf(answer) : undefined;
  };
}

/** git prints each file's lines in that file's own encoding, below a header in UTF-8. */
async function textOf({ output, bytes }: GitAnswer): Promise<string> {
  if (isUtf8(bytes) || !output.startsWith("diff --git ")) return output;
  const { decodeText } = await import("../workspace/text/decode.ts");
  const decode = (part: string) => decodeText(Buffer.from(part, "latin1"));
  const files = bytes.toString("latin1").split(/(?<=\n)(?=diff --git )/);
  return files
    .map((file) => {
      const header = Math.max(0, file.indexOf("\n@@ "));
      return decode(file.slice(0, header)) + decode(file.slice(header));
    })
    .join("");
}

export function noRepository(folder: string): UserError {
  return new UserError("usage", `${folder} is not in a git repository, or git is not installed.`);
}

/** The id of a commit, if there is one of that name. */
export async function commitNamed(git: Git, name: string): Promise<string | undefined> {
  if (!/^[^-\0][^\0]*$/.test(name)) return undefined;
  return /^[\da-f]+$/m.exec((await git("rev-parse", "--verify", "--quiet", `${name}^{commit}`)) ?? "")?.[0];
}

/** The changes below `folder` from a commit, or from nothing, to a commit, to `--cached` or to the working tree. */
export async function patchOf(
  folder: string,
  { from, to }: { from?: string; to?: string },
  { workspace, signal }: GitScope,
): Promise<string> {
  const danger = await programRunByGit(folder, signal);
  if (danger)
    throw new UserError(
      "usage",
      `No changes were attached. ${danger} Run git yourself, and paste its output.`,
    );

  const git = gitIn(folder, signal);
  const base = from ?? (await git("hash-object", "-t", "tree", "--stdin"))?.trim() ?? "";
  const diff = async (...args: string[]): Promise<string> => {
    const output = await git(...PLAIN_DIFF, base, ...(to ? [to] : []), ...args);
    if (output === undefined)
      throw new UserError("usage", `git diff failed in ${folder}. Run it to see why.`);
    return output;
  };

  const shown: string[] = [];
  const withheld: string[] = [];
  let left = 0;
  let size = 0;
  const listing = await diff("--name-status", "-z", "--");
  for (const [, before, after, only] of listing.matchAll(/[RC]\d*\0([^\0]+)\0([^\0]+)\0|\w+\0([^\0]+)\0/g)) {
    const names = [before, after, only].filter((name) => name !== undefined);
    size += names.join().length + 25;
    if (size > MAX_NAME_CHARACTERS) left++;
    // A secret is still one under its new name.
    else (names.some((name) => isWithheld(join(folder, name), workspace)) ? withheld : shown).push(...names);
  }

  // A file's name also matches a folder that took its place, whose files may not have been judged.
  const paths = [
    ...shown.map((name) => `:(literal)${name}`),
    ...withheld.map((name) => `:(exclude,literal)${name}`),
    ...shown
      .filter((name) => left > 0 && listing.includes(`\0${name}/`))
      .map((name) => `:(exclude,literal)${name}`),
  ];
  const patch = shown.length > 0 ? await diff("--", ...paths) : "";
  return [
    withheld.length > 0 ? `[Secret or hidden files that are left out: ${withheld.length}]\n` : "",
    left > 0 ? `[Changed files that did not fit: ${left}]\n` : "",
    await withUtf16Hunks(patch, { folder, workingFiles: to ? undefined : shown, signal }),
  ].join("");
}
