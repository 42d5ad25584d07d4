import { delimiter, isAbsolute } from "node:path";
import type { Mode } from "../../../protocol/items.ts";
import { defaultShell } from "../../shell/shell.ts";
import { askedBy, type Concern, deniedBy, PLAN_MODE } from "../concern.ts";
import type { Judgement, Policy } from "../permissions.ts";
import { realPath, startingAt } from "../real-path.ts";
import { catchesText, matchesText, type Rule, rulesFor } from "../rule.ts";
import { analyseCommand } from "../shell/analyse.ts";
import type { SimpleCommand } from "../shell/analysis.ts";
import { splitGit } from "./git-output.ts";
import { concernsOfMentions, concernsOfPaths } from "./named-paths.ts";
import { suggestRule } from "./suggest-rule.ts";

const RUN = "execute_command";
const RUN_OUTSIDE = "unsandboxed";
/** A comment works in every shell and with every model, and adds nothing to the tool's schema. */
const ASKS_TO_LEAVE = /^\s*# ?unsandboxed\b|\s# ?unsandboxed\s*$/i;

export async function judgeCommand(
  policy: Policy,
  command: string,
  mode: Mode,
  signal: AbortSignal,
): Promise<Judgement> {
  const analysis = await analyseCommand(command, defaultShell().dialect);
  const readOnly = analysis.understood && analysis.readOnly;
  if (mode === "plan" && !readOnly) return { concerns: [PLAN_MODE] };

  const parts = analysis.understood ? analysis.commands : [];
  const texts = analysis.understood ? [command.trim(), ...parts.flatMap(spellings)] : tails(command);
  const held = heldBack(policy, RUN, texts);
  if (held.some(({ type }) => type === "deny")) return { concerns: held };

  const concernsAs = async (tool: string): Promise<Concern[]> => {
    if (!analysis.understood) return [...held, ...unparsed(policy, command, analysis.reason)];
    const allowing = rulesFor([...policy.rules.allow, ...policy.saved()], tool);
    const concerns = [...held];
    for (const part of parts) concerns.push(...(await concernsOfPart(policy, part, tool, allowing, signal)));
    return concerns;
  };

  const concerns = await concernsAs(RUN);
  if (mode === "plan") return { concerns: concerns.map(needingPersonIfItRuns) };
  if (policy.level === "ask" || (readOnly && concerns.length === 0)) return { concerns };
  if (concerns.some(({ type }) => type === "deny")) return { concerns };

  const sandbox = await policy.sandbox();
  if (typeof sandbox === "string") {
    return {
      concerns: concerns.map((each) => ({ ...each, reason: `${each.reason} There is no sandbox here.` })),
    };
  }

  // What level `ask` may run does not leave the sandbox: here the agent can rewrite the scripts behind it unasked.
  if (ASKS_TO_LEAVE.test(command)) {
    const outside = readOnly ? concerns : await concernsAs(RUN_OUTSIDE);
    const leaving = outside.map((each) =>
      each.reason === MAY_CHANGE ? { ...each, reason: "It asks to run outside the sandbox." } : each,
    );
    return { concerns: [...leaving, ...heldBack(policy, RUN_OUTSIDE, texts)] };
  }

  if (readOnly && concerns.some((each) => each.sandbox !== "settles")) return { concerns };
  return { concerns: concerns.filter((each) => each.sandbox === undefined), sandbox };
}

const MAY_CHANGE = "It may change files or use the network.";

async function concernsOfPart(
  policy: Policy,
  part: SimpleCommand,
  tool: string,
  allowing: Rule[],
  signal: AbortSignal,
): Promise<Concern[]> {
  const isAllowed = allowing.some((rule) => matchesText(rule, part.text));
  const rule = suggestRule(tool, part);
  const runs = (reason: string): Concern[] =>
    isAllowed ? [] : [{ type: "ask", reason, rule, sandbox: "settles" }];

  if (part.readOnly && isShadowed(policy, part.words[0] ?? "")) {
    const own = runs(`Its ${part.words[0]} is a program from the workspace.`).map(runningCode);
    return [...own, ...(await concernsOfPaths(policy.paths, { ...part, readOnly: false }, signal)).concerns];
  }

  const { concerns, gitRuns } = await concernsOfPaths(policy.paths, part, signal);
  if (gitRuns) concerns.push(...runs(gitRuns).map(runningCode));
  if (part.readOnly) return concerns;
  if (part.writes.length === 0) return [...runs(MAY_CHANGE), ...concerns];

  // A redirection is an edit, and the rules for edits settle it.
  if (isAllowed || concerns.length > 0) return concerns;
  return part.writes.flatMap(
    ({ path }) => policy.paths.editOf(startingAt(policy.paths.workspace.root, path)) ?? [],
  );
}

function runningCode(concern: Concern): Concern {
  return { ...concern, runsCode: true };
}

/** Plan mode holds under `--yes`, so only a person can let the workspace's own code run in it. */
function needingPersonIfItRuns(concern: Concern): Concern {
  return concern.runsCode
    ? { ...concern, withoutPerson: `plan mode allows only reading. ${concern.reason}` }
    : concern;
}

/** With `.venv/bin` or `.` on the PATH, `ls` is whatever the workspace says. */
function isShadowed({ paths }: Policy, program: string): boolean {
  const { root } = paths.workspace;
  const own = (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => !isAbsolute(folder) || paths.isInside(realPath(folder)))
    .map((folder) => startingAt(root, folder));
  return (
    own.length > 0 && /^[\w.-]+$/.test(program) && Bun.which(program, { PATH: own.join(delimiter) }) !== null
  );
}

function unparsed({ rules, paths }: Policy, command: string, cause: string): Concern[] {
  const reason = `Axle cannot tell what it does: ${cause}.`;
  const concern: Concern =
    rulesFor(rules.deny, RUN).length > 0
      ? {
          type: "ask",
          reason,
          withoutPerson: `the user's deny rules cannot be checked, as ${cause}. Write it more simply.`,
        }
      : { type: "ask", reason, sandbox: "settles" };
  return [concern, ...concernsOfMentions(paths, command)];
}

function heldBack({ rules }: Policy, tool: string, texts: string[]): Concern[] {
  const caught = (list: readonly Rule[]) =>
    rulesFor(list, tool).filter((rule) => texts.some((text) => catchesText(rule, text)));
  return [...caught(rules.deny).map(deniedBy), ...caught(rules.ask).map(askedBy)];
}

/** `X=1 /usr/bin/git -C a push` is still `git push`. */
function spellings({ text, words }: SimpleCommand): string[] {
  const [path = "", ...args] = words;
  const program = path.replace(/^.*[\\/]|\.exe$/gi, "");
  const rest = program === "git" ? splitGit(args) : args;
  return [text, words.join(" "), [program, ...args].join(" "), [program, ...rest].join(" ")];
}

/** Without a parse, a command may start after any punctuation or keyword. */
function tails(command: string): string[] {
  const pieces = command.replace(/["'\\]/g, "").split(/[\n;&|(){}`]|\b(?:then|do|else)\b/);
  return [command.trim(), ...pieces.map((piece) => piece.trim().replace(/\s+/g, " "))];
}
