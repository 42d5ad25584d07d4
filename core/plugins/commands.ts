import type { PromptCommand, PromptScope } from "../prompts/command.ts";
import { findPlugins } from "./find.ts";
import { offersOf } from "./offers.ts";

export async function pluginCommands({ core, workspace: { root } }: PromptScope): Promise<PromptCommand[]> {
  const offers = await offersOf(core, root, findPlugins(core.options.home, root));
  return offers.flatMap(({ plugin, offer }) =>
    offer.commands.map(
      ({ name, description }): PromptCommand => ({
        name,
        description,
        async expand(input, { signal }) {
          const { reply, submitPrompt = "" } = await plugin.request("command", { name, input }, { signal });
          return { prompt: submitPrompt, reply: reply || (submitPrompt ? undefined : `/${name} is done.`) };
        },
      }),
    ),
  );
}
