import type { ContextItem } from "../../protocol/items.ts";
import type { PromptConfig } from "../config/schema/instructions.ts";
import type { Config } from "../config/schema.ts";
import { UserError } from "../errors.ts";
import type { Expansion, PromptCommand, PromptScope } from "./command.ts";

const VARIABLE = /\{\{\{? {0,9}([\w-]{1,60}) {0,9}\}?\}\}/g;

/** Puts the input where the template has `{{{ input }}}`, or else after it. */
export function fillTemplate(template: string, input: string): string {
  let isPlaced = false;
  const filled = template.replace(VARIABLE, (written, name) => {
    if (name !== "input") return written;
    isPlaced = true;
    return input;
  });
  return (isPlaced ? filled : `${filled.trimEnd()}\n\n${input}`).trim();
}

async function expand(entry: PromptConfig, input: string, scope: PromptScope): Promise<Expansion> {
  const context: ContextItem[] = [];
  const pinned = new Set(entry.context?.map((name) => name.replace(/^@/, "")));
  for (const name of pinned) {
    const items = await scope.mention(name, input);
    if (!items) {
      throw new UserError(
        "config",
        `/${entry.name} attaches @${name}, which is not on offer here. Change its "context" in ${scope.config.path}.`,
      );
    }
    context.push(...items);
  }

  // Continue also reads `{{{ diff }}}` and the like as context. Other braces are the prompt's own.
  let template = entry.prompt;
  for (const [written, name = ""] of entry.prompt.matchAll(VARIABLE)) {
    if (name === "input" || !written.startsWith("{{{")) continue;
    const items = pinned.has(name) ? [] : await scope.mention(name, input);
    if (!items) continue;
    pinned.add(name);
    context.push(...items);
    template = template.replace(written, `(the attached ${name})`);
  }

  const prompt = fillTemplate(template, input);
  if (prompt === "" && context.length + scope.attached.length === 0) {
    throw new UserError("usage", `/${entry.name} has no prompt of its own. Type your message after it.`);
  }
  return { prompt, context, model: entry.model };
}

export function configuredCommands({ prompts }: Config): PromptCommand[] {
  return prompts.map((entry) => ({
    name: entry.name,
    description: entry.description ?? entry.prompt.trim().split("\n", 1)[0]?.slice(0, 80) ?? "",
    expand: (input, scope) => expand(entry, input, scope),
  }));
}
