import type { ContextItem } from "../../protocol/items.ts";
import { UserError } from "../errors.ts";
import type { PromptCommand, PromptScope } from "./command.ts";

const EXPLAIN = `Explain this to a programmer who is new to the code. Say first what it is for, then how it works, then what \
would surprise a reader. Look up what it calls where that matters, and cite places as path:line. Change nothing.`;

const TEST = `Write tests for this. First read a test nearby, and follow its framework, place and style. Cover the usual \
case, the edges and the failures, through what callers can see. Run the tests. If one finds a bug, report the bug and \
leave that test as it is.`;

const REFACTOR = `Refactor this so that it is easier to read and change. Its behaviour must stay the same. Find the callers \
before you rename or move anything, and leave unrelated code alone. Run the tests that cover it, then say briefly what \
changed.`;

const REVIEW = `Review the attached changes. Read the code around them before you judge. Look for bugs, lost data, security \
holes, broken callers and missing tests; skip matters of taste. List the findings, the worst first, each with its \
path:line, how it goes wrong and a fix. If you find nothing, say so. Change nothing.`;

const COMMIT = `Commit the attached changes. Follow the style of the recent subjects; add a body only to say why. If the \
changes are not staged, stage those files by name, leaving out any that do not belong. Do not push, amend or skip hooks.`;

const INIT = `Write AGENTS.md at the root of this project, for a coding agent that has never seen it. Read the README, the \
build and CI files, any instructions for other agents, and some of the source. Give the commands that build, check and \
test (one test too), a short map of the folders, and the conventions and traps that the code does not make obvious. \
State only what you saw, in under 60 lines. If the file exists, correct and extend it, keeping what its authors wrote.`;

const withInput = (prompt: string, input: string): string => (input ? `${prompt}\n\n${input}` : prompt);

/** With nothing attached, the editor's selection is meant, or else, with no words either, its file. */
async function subjectOf(
  name: string,
  input: string,
  { attached, mention }: PromptScope,
): Promise<ContextItem[]> {
  if (attached.length > 0) return [];
  const tried = (provider: string) => mention(provider, "").catch(() => undefined);
  const items = (await tried("selection")) ?? (input ? [] : await tried("currentFile"));
  if (items?.length || input) return items ?? [];
  throw new UserError(
    "usage",
    `/${name} needs some code. Select it, attach it with @, or name it: /${name} src/cart.ts`,
  );
}

function aboutCode(name: string, description: string, prompt: string): PromptCommand {
  return {
    name,
    description,
    hint: "[what]",
    expand: async (input, scope) => ({
      prompt: withInput(prompt, input),
      context: await subjectOf(name, input, scope),
    }),
  };
}

export const builtInCommands: PromptCommand[] = [
  aboutCode("explain", "Explain some code", EXPLAIN),
  {
    name: "review",
    description: "Review the uncommitted changes, or a branch",
    hint: "[branch] [focus]",
    async expand(input, scope) {
      const { context, rest } = await (await import("./changes.ts")).changesToReview(input, scope);
      return { prompt: withInput(REVIEW, rest), context };
    },
  },
  aboutCode("test", "Write and run tests for some code", TEST),
  aboutCode("refactor", "Tidy some code without changing what it does", REFACTOR),
  {
    name: "commit",
    description: "Commit the changes, with a message",
    hint: "[notes]",
    expand: async (input, scope) => ({
      prompt: withInput(COMMIT, input),
      context: await (await import("./changes.ts")).changesToCommit(scope),
    }),
  },
  {
    name: "init",
    description: "Write AGENTS.md for this project",
    hint: "[notes]",
    expand: (input) => ({ prompt: withInput(INIT, input) }),
  },
];
