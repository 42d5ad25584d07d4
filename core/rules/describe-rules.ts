import { basename } from "node:path";
import type { RuleInfo } from "../../protocol/methods/rules.ts";
import type { Standing } from "../agent/history.ts";
import { switchedOff } from "../config/switches.ts";
import type { Core } from "../core.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { agentsFilesIn, RULE_KEY } from "./briefing.ts";
import { commandName } from "./commands.ts";
import { describeCondition } from "./conditions.ts";
import { currentRules } from "./outside-turn.ts";
import { isUsable } from "./rule.ts";

/** `standing` is what the task in question has been told. */
export async function describeRules(
  core: Core,
  workspace: Workspace,
  standing: ReadonlyMap<string, Standing>,
): Promise<RuleInfo[]> {
  // One that is switched off is never met again, and must stay within reach.
  const off = [...switchedOff(core.options.home)].filter((id) => basename(id) === "AGENTS.md");
  const nested = [...new Set([...agentsFilesIn(standing), ...off])];

  return currentRules(core.options, workspace, await core.config(workspace), nested).map((rule) => {
    const { text: _, condition, ...info } = rule;
    const why = condition.type === "always" ? "Always" : standing.get(RULE_KEY + rule.id)?.why;
    return {
      ...info,
      when: describeCondition(condition, commandName(rule)),
      active: isUsable(rule) ? why : undefined,
    };
  });
}
