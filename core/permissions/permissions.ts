import type { Mode } from "../../protocol/items.ts";
import type { Access } from "../tools/tool.ts";
import { resolvePath, type Workspace } from "../workspace/workspace.ts";
import { askedBy, type Concern, deniedBy, PLAN_MODE } from "./concern.ts";
import { catchesHost, HOST_TOOLS } from "./host-rule.ts";
import type { PathPolicy } from "./path-policy.ts";
import { catchesText, exactRule, isFileTool, matchesText, type Rule, type Rules, rulesFor } from "./rule.ts";
import type { Confinement } from "./sandbox/sandbox.ts";

/** With `sandbox`, the command must run through it. */
export type Verdict =
  | { type: "allow"; sandbox?: Confinement }
  | {
      type: "ask";
      reason: string;
      /** What an answer of "always" would allow. Empty when that is not on offer. */
      rules: string[];
      /** The model may learn nothing of the file before the answer. */
      confidential: boolean;
      sandbox?: Confinement;
    }
  | { type: "deny"; reason: string };

export interface Permissions {
  judge(tool: string, access: Access, mode: Mode, signal?: AbortSignal): Promise<Verdict>;
  remember(rules: readonly string[]): Promise<void>;
}

/** All that the verdicts of one turn depend on. */
export interface Policy {
  workspace: Workspace;
  level: "ask" | "auto";
  yes: boolean;
  rules: Rules;
  saved(): readonly Rule[];
  paths: PathPolicy;
  /** The sandbox, or why there is none. */
  sandbox(): Promise<Confinement | string>;
}

export interface Judgement {
  concerns: Concern[];
  sandbox?: Confinement;
}

export async function judge(
  policy: Policy,
  tool: string,
  access: Access,
  mode: Mode,
  signal: AbortSignal,
): Promise<Verdict> {
  if (access.kind !== "command") {
    const byName = "path" in access && !isFileTool(tool) ? heldBack(policy.rules, [tool], "") : undefined;
    const concerns = [concernOf(policy, tool, access, mode), byName].filter((each) => each !== undefined);
    return verdictOf({ concerns }, policy.yes);
  }
  const { judgeCommand } = await import("./commands/judge-command.ts");
  return verdictOf(await judgeCommand(policy, access.command, mode, signal), policy.yes);
}

function concernOf(
  policy: Policy,
  tool: string,
  access: Exclude<Access, { kind: "command" }>,
  mode: Mode,
): Concern | undefined {
  const { paths, workspace, rules } = policy;
  switch (access.kind) {
    case "none":
    case "ask":
      return heldBack(rules, [tool], "");
    case "read":
      return paths.concern(resolvePath(workspace, access.path), "read");
    case "edit": {
      if (mode === "plan") return PLAN_MODE;
      const path = resolvePath(workspace, access.path);
      return paths.concern(path, "edit") ?? (policy.level === "ask" ? paths.editOf(path) : undefined);
    }
    case "external": {
      if (mode === "plan" && !access.readOnly) return PLAN_MODE;
      const names = access.ruleNames ?? [tool];
      const held = heldBack(rules, names, access.subject);
      const allowed = [...rules.allow, ...policy.saved()];
      const allowing = names.flatMap((name) => rulesFor(allowed, name));
      if (held || access.approved || allowing.some((rule) => matchesText(rule, access.subject))) return held;
      const rule = access.subject ? exactRule(names[0] ?? tool, access.subject) : tool;
      return { type: "ask", reason: "Axle cannot see or undo what this does.", rule };
    }
  }
}

function heldBack(rules: Rules, tools: readonly string[], subject: string): Concern | undefined {
  const catches = tools.some((tool) => HOST_TOOLS.includes(tool)) ? catchesHost : catchesText;
  const [denying, asking] = [rules.deny, rules.ask].map((list) =>
    tools.flatMap((tool) => rulesFor(list, tool)).find((rule) => catches(rule, subject)),
  );
  return denying ? deniedBy(denying) : asking && askedBy(asking);
}

function verdictOf({ concerns, sandbox }: Judgement, yes: boolean): Verdict {
  const denial = concerns.find(({ type }) => type === "deny")?.reason;
  const unanswerable = yes ? concerns.find(({ withoutPerson }) => withoutPerson)?.withoutPerson : undefined;
  const reason = denial ?? (unanswerable && `Refused: ${unanswerable}`);
  if (reason) return { type: "deny", reason };
  if (yes || concerns.length === 0) return { type: "allow", sandbox };

  // "Always" is offered only when it would settle the whole call.
  const rules = concerns.flatMap(({ rule }) => rule ?? []);
  const reasons = [...new Set(concerns.map((concern) => concern.reason))];
  const more = reasons.length > 4 ? [`There are ${reasons.length - 4} more reasons.`] : [];
  return {
    type: "ask",
    reason: [...reasons.slice(0, 4), ...more].join(" "),
    rules: rules.length === concerns.length ? [...new Set(rules)] : [],
    confidential: concerns.some(({ confidential }) => confidential),
    sandbox,
  };
}
