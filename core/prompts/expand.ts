import type { UserInput } from "../../protocol/events.ts";
import type { PromptCommand, PromptScope } from "./command.ts";
import { promptSources } from "./sources.ts";

/** A name ends at the first space, so one that has spaces is typed with hyphens. */
const typedName = (name: string): string => name.trim().replace(/^\//, "").replace(/\s+/g, "-");

export async function listCommands(scope: PromptScope): Promise<PromptCommand[]> {
  const lists = await Promise.allSettled(promptSources.map((source) => source(scope)));
  const commands = new Map<string, PromptCommand>();
  for (const command of lists.flatMap((list) => (list.status === "fulfilled" ? list.value : []))) {
    const name = typedName(command.name);
    if (!commands.has(name.toLowerCase())) commands.set(name.toLowerCase(), { ...command, name });
  }
  return [...commands.values()];
}

/** A message that names no command, such as one that starts with a path, comes back as it is. */
export async function expandCommand(
  message: UserInput,
  scope: PromptScope,
): Promise<{ input: UserInput; model?: string; reply?: string }> {
  const [head = "", name = ""] = /^\s*\/(\S+)/.exec(message.text) ?? [];
  const commands = await listCommands(scope);
  const named = (typed: string) => commands.find((each) => each.name.toLowerCase() === typed.toLowerCase());
  // Cline's users type a workflow's whole file name.
  const command = named(name) ?? named(name.replace(/[.]md$/i, ""));
  if (!command) return { input: message };

  const {
    prompt,
    context = [],
    model,
    reply,
  } = await command.expand(message.text.slice(head.length).trim(), scope);
  // A message that is edited and sent again still carries what the command attached the first time.
  const own = scope.attached.filter(
    (item) => !context.some((fresh) => fresh.name === item.name && fresh.path === item.path),
  );
  const all = [...own, ...context];
  return { input: { ...message, prompt, context: all.length > 0 ? all : undefined }, model, reply };
}
