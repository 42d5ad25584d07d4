import { parse } from "node:path";
import type { PromptCommand, PromptScope } from "../prompts/command.ts";
import { fillTemplate } from "../prompts/configured.ts";
import { currentRules } from "./outside-turn.ts";
import { isUsable, type Rule } from "./rule.ts";
import { labelOf } from "./wording.ts";

/** Workflows, skills, and the rules that wait to be asked for. The workspace's come before global ones. */
export function ruleCommands({ core, workspace, config }: PromptScope): PromptCommand[] {
  return currentRules(core.options, workspace, config)
    .filter((rule) => isUsable(rule) && ["command", "request"].includes(rule.condition.type))
    .reverse()
    .map((rule) => {
      const label = labelOf(rule, workspace);
      // A skill names its other files from its own folder.
      const lead = rule.kind === "skill" ? `Follow this skill, from ${label}:\n\n` : "";
      return {
        name: commandName(rule),
        description: rule.description ?? label,
        expand: (input) => ({ prompt: lead + fillTemplate(rule.text, input) }),
      };
    });
}

export function commandName({ name, path }: Rule): string {
  const word = (text: string) => text.replace(/[^\p{L}\p{N}_.-]+/gu, "-").replace(/^-|-$/g, "");
  return word(name) || word(parse(path ?? "").name) || "rule";
}
