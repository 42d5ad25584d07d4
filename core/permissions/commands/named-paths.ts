import { existsSync } from "node:fs";
import { isFolder, resolvePath } from "../../workspace/workspace.ts";
import type { Concern } from "../concern.ts";
import type { PathPolicy } from "../path-policy.ts";
import { realPath, startingAt } from "../real-path.ts";
import type { PathRead, PathUse, SimpleCommand } from "../shell/analysis.ts";
import { expandGlob } from "./expand-glob.ts";
import { filesBelow } from "./files-below.ts";
import { filesShownByGit } from "./git-output.ts";
import { programRunByGit } from "./git-programs.ts";

const MAX_FILES_BELOW = 200_000;
const MAX_MENTIONS = 500;

/** Programs that print or copy the files that they are given, beyond those that the analysis knows. */
const COPIES =
  /^(cp|mv|ln|install|rsync|scp|dd|tar|zip|gzip|zcat|base32|base64|xxd|strings|less|more|bat|fold|fmt|pr|expand|iconv|yq|openssl|curl|source|\.|copy-item|move-item)$/i;
const INLINE_SCRIPT = /^(python[\d.]*|node|bun|deno|perl|ruby|php) (.* )?(-[a-z]*[cepr]|--eval|eval) /s;

export interface PathFindings {
  concerns: Concern[];
  /** Why a git command that only reads may still run a program. */
  gitRuns?: string;
}

/** What stands against the files that one part of a command line reads, writes or names. */
export async function concernsOfPaths(
  paths: PathPolicy,
  part: SimpleCommand,
  signal: AbortSignal,
): Promise<PathFindings> {
  const concerns: Concern[] = [];
  let gitRuns: string | undefined;
  const isGit = part.reads.some((read) => read.repository);

  for (const write of part.writes) {
    const targets = write.glob ? undefined : await targetsOf(paths, write, signal);
    if (!targets)
      concerns.push({
        type: "ask",
        reason: `It writes to ${write.path}, which may be any file.`,
        sandbox: "settles",
      });
    concerns.push(...(targets ?? []).flatMap((target) => paths.concern(target, "edit") ?? []));
  }

  for (const read of part.reads) {
    const targets = await targetsOf(paths, read, signal);
    if (!targets) concerns.push(unknown(paths, `${read.path} may be any file`, read.namesOnly));

    for (const target of targets ?? []) {
      const concern = paths.concern(target, read.namesOnly ? "names" : "read");
      // Git reads from its own store, where the sandbox hides nothing.
      if (concern) concerns.push(isGit && !read.namesOnly ? { ...concern, sandbox: undefined } : concern);
      if (concern?.type === "deny") return { concerns };

      if (read.repository && part.readOnly && isFolder(target)) {
        gitRuns ??= await programRunByGit(realPath(target), signal);
        if (!read.namesOnly) concerns.push(...(await shownByGit(paths, target, part, gitRuns, signal)));
      } else if (!isGit && read.recursive && !read.namesOnly && isFolder(target)) {
        concerns.push(...(await below(paths, realPath(target), read, signal)));
      }
    }
  }

  if (!part.readOnly && part.writes.length === 0)
    concerns.push(...(await concernsOfArguments(paths, part, signal)));
  return { concerns, gitRuns };
}

/** Refusals for the hidden files that a piece of text names, for what cannot be parsed. */
export function concernsOfMentions(paths: PathPolicy, text: string): Concern[] {
  return [...new Set(text.match(/[\p{L}\p{N}_.~/\\@+-]+/gu))]
    .slice(0, MAX_MENTIONS)
    .map((word) => resolvePath(paths.workspace, word))
    .filter((path) => existsSync(path) && !isFolder(path))
    .flatMap((path) => paths.concern(path, "read") ?? [])
    .filter(({ type }) => type === "deny");
}

async function concernsOfArguments(
  paths: PathPolicy,
  part: SimpleCommand,
  signal: AbortSignal,
): Promise<Concern[]> {
  const [program = "", ...args] = part.words;
  const name = program.replace(/^.*[\\/]/, "");
  const copies = COPIES.test(name);
  const protectedTargets = paths.protectedTargets();
  const concerns = INLINE_SCRIPT.test([name, ...args].join(" "))
    ? concernsOfMentions(paths, args.join(" "))
    : [];

  for (const word of args.slice(0, MAX_MENTIONS)) {
    const path = word.replace(/^[\w-]+=@?|^@/, "");
    for (const folder of part.folders ?? ["."]) {
      const use = {
        path: folder === "." ? path : startingAt(folder, path),
        literal: true,
        glob: copies && /[*?[]/.test(path),
      };
      for (const target of (await targetsOf(paths, use, signal)) ?? []) {
        const real = realPath(target);
        const exists = existsSync(real);
        const found =
          copies && exists && !isFolder(real) && paths.withholds(real)
            ? paths.concern(target, "read")
            : undefined;
        if (found) concerns.push(found);
        else if (paths.isProtected(real, protectedTargets)) {
          const reason = `It names ${path}, which steers Axle, git or your editor.`;
          concerns.push({ type: "ask", reason, sandbox: "settles" });
        }
      }
    }
  }
  return concerns;
}

async function targetsOf(
  paths: PathPolicy,
  use: PathUse,
  signal: AbortSignal,
): Promise<string[] | undefined> {
  if (!use.literal) return undefined;
  const { root } = paths.workspace;
  const plain = use.path === "." ? root : startingAt(root, use.path.replace(/^(\.\/)+/, ""));
  if (!use.glob) return [plain];

  // A glob that matches nothing is passed on as it is.
  const matches = await expandGlob(root, use.path, signal);
  return matches && (matches.length === 0 || existsSync(plain) ? [plain, ...matches] : matches);
}

async function below(
  paths: PathPolicy,
  top: string,
  read: PathRead,
  signal: AbortSignal,
): Promise<Concern[]> {
  const concerns: Concern[] = [];
  let count = 0;
  for await (const files of filesBelow(top, read, signal)) {
    for (const { path, isLink } of files) {
      const concern = isLink || paths.withholds(path) ? paths.concern(path, "read") : undefined;
      if (concern?.type === "deny") {
        return [{ ...concern, reason: `${concern.reason} Use search_files, which leaves such files out.` }];
      }
      if (concern) concerns.push(concern.sandbox && !isLink ? { ...concern, sandbox: "settles" } : concern);
    }
    count += files.length + 1;
    if (count > MAX_FILES_BELOW) return [unknown(paths, `${read.path} holds too many files to check`)];
  }
  return concerns;
}

async function shownByGit(
  paths: PathPolicy,
  folder: string,
  part: SimpleCommand,
  gitRuns: string | undefined,
  signal: AbortSignal,
): Promise<Concern[]> {
  // To ask git would run the very program that is in question.
  if (gitRuns && !paths.hidesAnything) return [];
  const files = gitRuns ? undefined : await filesShownByGit(realPath(folder), part.words.slice(1), signal);
  if (!files)
    return [{ ...unknown(paths, "git does not say which files it would show"), sandbox: undefined }];

  return files
    .flatMap((file) => (paths.withholds(file) ? (paths.concern(file, "read") ?? []) : []))
    .map((concern) => ({
      ...concern,
      reason:
        concern.type === "deny" ? `${concern.reason} Name the paths to show after "--".` : concern.reason,
      sandbox: undefined,
    }));
}

function unknown(paths: PathPolicy, cause: string, namesOnly = false): Concern {
  const guarded = !namesOnly && paths.hidesAnything;
  return {
    type: "ask",
    reason: `Axle cannot tell what it reads: ${cause}.`,
    withoutPerson: guarded
      ? `some files are kept from you, and ${cause}. Name the files, or use search_files.`
      : undefined,
    sandbox: "settles",
  };
}
