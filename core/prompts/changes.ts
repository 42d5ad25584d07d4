import { lstat } from "node:fs/promises";
import { join } from "node:path";
import type { ContextItem } from "../../protocol/items.ts";
import { privacyOf } from "../completion/privacy.ts";
import { UserError } from "../errors.ts";
import { askGit } from "../permissions/commands/ask-git.ts";
import { programRunByGit } from "../permissions/commands/git-programs.ts";
import { redact } from "../redact.ts";
import { loadText } from "../workspace/text-file.ts";
import type { PromptScope } from "./command.ts";

/** About 25,000 tokens. The files past it are named, so that the model can read them. */
const MAX_CHARACTERS = 100_000;
/** Paths go on git's command line, which Windows ends at 32,767 characters. */
const MAX_PATH_CHARACTERS = 24_000;
const MAX_FILES = 5000;
const MAX_NAMED = 200;
const DIFF = ["--literal-pathspecs", "-c", "core.quotePath=false", "diff", "--relative", "--no-renames"];
const PLAIN = ["--no-color", "--no-ext-diff", "--no-textconv", "--submodule=short"];

async function git({ workspace, signal }: PromptScope, ...args: string[]): Promise<string | undefined> {
  const answer = await askGit(workspace.root, args, signal);
  if (!answer) throw new UserError("usage", "git took over 5 s, or gave over 64 MB. Name fewer changes.");
  return answer.ok ? answer.output : undefined;
}

const commitOf = async (scope: PromptScope, name: string): Promise<string | undefined> =>
  (await git(scope, "rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`))?.trim();

const names = (listing = ""): string[] => listing.split("\0").filter(Boolean);

/** Where git itself would run a program, the model must fetch the changes, so that the user is asked. */
async function obstacle(scope: PromptScope): Promise<ContextItem[] | undefined> {
  if ((await git(scope, "rev-parse", "--show-toplevel")) === undefined) {
    throw new UserError(
      "usage",
      `${scope.workspace.root} is not in a git repository, or git is not installed.`,
    );
  }
  const reason = await programRunByGit(scope.workspace.root, scope.signal);
  return reason
    ? [{ name: "Changes", content: `Not attached. ${reason} Get them with git yourself.` }]
    : undefined;
}

async function newFile(path: string, name: string, signal: AbortSignal): Promise<string> {
  const stats = await lstat(path).catch(() => undefined);
  const file = stats?.isFile() && stats.size <= MAX_CHARACTERS ? await loadText(path, signal) : undefined;
  if (file?.type !== "text") return `New file, not shown: ${name}\n`;
  return `--- /dev/null\n+++ b/${name}\n${file.text.trimEnd().replace(/^/gm, "+")}\n`;
}

/** The diff of the files that the model may read. Undefined when there are none. */
async function diffOf(
  scope: PromptScope,
  name: string,
  range: string[],
  withNew: boolean,
): Promise<ContextItem | undefined> {
  const { core, workspace, config, signal } = scope;
  const privacy = privacyOf(core.options.home, workspace, config);
  const isOpen = (file: string): boolean => !privacy.withholds(join(workspace.root, file));

  const changed = names(await git(scope, ...DIFF, "--name-only", "-z", ...range, "--"));
  const added = withNew ? names(await git(scope, "ls-files", "--others", "--exclude-standard", "-z")) : [];
  if (changed.length + added.length > MAX_FILES) {
    throw new UserError(
      "usage",
      "Over 5,000 files have changed. Put generated ones in .gitignore, or name a nearer commit.",
    );
  }
  const hidden = changed.filter((file) => !isOpen(file));
  const [tracked, untracked] = [changed.filter(isOpen), added.filter(isOpen)];
  if (tracked.length + untracked.length === 0) return undefined;

  let length = 0;
  const asked = tracked.filter((file) => {
    length += file.length + 3;
    return length <= MAX_PATH_CHARACTERS;
  });
  // A path also names all below it, and a file may have taken the place of a folder.
  const shown = asked.filter((file) => !hidden.some((other) => other.startsWith(`${file}/`)));
  const patch = shown.length > 0 ? await git(scope, ...DIFF, ...PLAIN, ...range, "--", ...shown) : "";
  if (patch === undefined)
    throw new UserError("usage", `git could not make the diff. See what "git status" says.`);

  let content = "";
  const included = new Set(shown);
  const left = tracked.filter((file) => !included.has(file));
  const add = (part: string, file: string): void => {
    if (content.length + part.length <= MAX_CHARACTERS) content += part;
    else left.push(file);
  };
  for (const part of patch.split(/^(?=diff --git )/m))
    add(part, /^diff --git .* "?\w\/(.*)/.exec(part)?.[1] ?? "");
  for (const file of untracked) {
    if (left.length >= MAX_NAMED) left.push(file);
    else add(await newFile(join(workspace.root, file), file, signal), file);
  }

  if (left.length > 0)
    content += `\n[${left.length} more files changed, too much to attach: ${left.slice(0, MAX_NAMED).join(", ")}]`;
  const withheld = changed.length + added.length - tracked.length - untracked.length;
  if (withheld > 0) content += `\n[Ignored or secret files are left out: ${withheld}.]`;
  return { name, content: redact(content, config.secrets) };
}

async function uncommitted(scope: PromptScope): Promise<ContextItem | undefined> {
  const base = (await commitOf(scope, "HEAD")) ?? "--cached";
  return diffOf(scope, "Uncommitted changes", [base], true);
}

/** What the work here adds to that branch; or, if it adds nothing, what that branch would bring here. */
async function branchChanges(
  scope: PromptScope,
  name: string,
  commit: string,
): Promise<ContextItem | undefined> {
  const base = (await git(scope, "merge-base", commit, "HEAD"))?.trim();
  if (!base)
    throw new UserError(
      "usage",
      `${name} shares no history with this branch. In a shallow clone, fetch more.`,
    );
  const isAhead = base !== commit && base === (await commitOf(scope, "HEAD"));
  return isAhead
    ? diffOf(scope, `Changes on ${name}`, [base, commit], false)
    : diffOf(scope, `Changes since ${name}`, [base], true);
}

/** The first word is a branch or a commit if git knows it. `rest` is the other words. */
export async function changesToReview(
  input: string,
  scope: PromptScope,
): Promise<{ context: ContextItem[]; rest: string }> {
  const instead = await obstacle(scope);
  if (instead) return { context: instead, rest: input };

  const [first = ""] = input.split(/\s/, 1);
  const commit = first && first.length < 256 ? await commitOf(scope, first) : undefined;
  const diff = await (commit ? branchChanges(scope, first, commit) : uncommitted(scope));
  if (diff) return { context: [diff], rest: commit ? input.slice(first.length).trim() : input };

  if (commit) throw new UserError("usage", `Nothing differs from ${first}, so there is nothing to review.`);
  const unknown = first ? `git knows no branch "${first.slice(0, 100)}", and there` : "There";
  throw new UserError(
    "usage",
    `${unknown} are no uncommitted changes to review. Name a branch: /review main`,
  );
}

/** What is staged, or else all that is uncommitted. */
export async function changesToCommit(scope: PromptScope): Promise<ContextItem[]> {
  const instead = await obstacle(scope);
  if (instead) return instead;

  const diff = (await diffOf(scope, "Staged changes", ["--cached"], false)) ?? (await uncommitted(scope));
  if (!diff)
    throw new UserError("usage", "There is nothing to commit, apart from any ignored or secret files.");
  const subjects = await git(scope, "log", "-10", "--no-show-signature", "--format=%s");
  return subjects ? [diff, { name: "Recent subjects", content: subjects }] : [diff];
}
