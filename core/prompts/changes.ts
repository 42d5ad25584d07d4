import type { ContextItem } from "../../protocol/items.ts";
import { changesIn } from "../context/diff.ts";
import { commitNamed, type GitScope, gitIn, noRepository, patchOf } from "../context/git-patch.ts";
import { UserError } from "../errors.ts";
import { programRunByGit } from "../permissions/commands/git-programs.ts";
import { privacyOf } from "../permissions/privacy.ts";
import { redact } from "../redact.ts";
import type { PromptScope } from "./command.ts";

/** About 25,000 tokens. The files past it are named, so that the model can read them. */
const MAX_CHARACTERS = 100_000;
const MAX_NAMED = 200;

const git = ({ workspace, signal }: PromptScope, ...args: string[]) => gitIn(workspace.root, signal)(...args);

const commitOf = ({ workspace, signal }: PromptScope, name: string) =>
  commitNamed(gitIn(workspace.root, signal), name);

/** Where git itself would run a program, the model must fetch the changes, so that the user is asked. */
async function obstacle(scope: PromptScope): Promise<ContextItem[] | undefined> {
  if ((await git(scope, "rev-parse", "--show-toplevel")) === undefined)
    throw noRepository(scope.workspace.root);
  const reason = await programRunByGit(scope.workspace.root, scope.signal);
  return reason
    ? [{ name: "Changes", content: `Not attached. ${reason} Get them with git yourself.` }]
    : undefined;
}

/** The diff of the files that the model may read, up to `to` or else the working tree. Undefined when there are none. */
async function diffOf(
  { core, workspace, config, signal }: PromptScope,
  name: string,
  range: { from?: string; to?: string },
): Promise<ContextItem | undefined> {
  const scope: GitScope = {
    workspace: { ...workspace, screen: privacyOf(core.options.home, workspace, config) },
    signal,
  };
  const patch = await (range.to
    ? patchOf(workspace.root, range, scope)
    : changesIn(workspace.root, scope, range.from));
  if (!patch || !/^(diff --git |--- \/dev\/null)/m.test(patch)) return undefined;

  let content = "";
  const left: string[] = [];
  for (const part of patch.split(/^(?=diff --git )/m)) {
    if (content.length + part.length <= MAX_CHARACTERS) content += part;
    else left.push(/^diff --git .* "?b\/(.*)/.exec(part)?.[1] ?? "new files");
  }
  if (left.length > 0) {
    content += `\n[${left.length} more files changed, too much to attach: ${left.slice(0, MAX_NAMED).join(", ")}]`;
  }
  return { name, content: redact(content, config.secrets) };
}

const uncommitted = (scope: PromptScope) => diffOf(scope, "Uncommitted changes", {});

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
    ? diffOf(scope, `Changes on ${name}`, { from: base, to: commit })
    : diffOf(scope, `Changes since ${name}`, { from: base });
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

  const diff =
    (await diffOf(scope, "Staged changes", { from: await commitOf(scope, "HEAD"), to: "--cached" })) ??
    (await uncommitted(scope));
  if (!diff)
    throw new UserError("usage", "There is nothing to commit, apart from any ignored or secret files.");
  const subjects = await git(scope, "log", "-10", "--no-show-signature", "--format=%s");
  return subjects ? [diff, { name: "Recent subjects", content: subjects }] : [diff];
}
