import type { UserInput } from "../../protocol/events.ts";
import type { promptMethods } from "../../protocol/methods/prompts.ts";
import type { PromptScope } from "../prompts/command.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { contextHandlers } from "./context.ts";
import type { Call, Handlers } from "./handler.ts";

async function scopeOf(call: Call, workspace: Workspace, message?: UserInput): Promise<PromptScope> {
  const { core, signal } = call;
  return {
    core,
    workspace,
    signal,
    config: await core.config(workspace),
    attached: message?.context ?? [],
    async mention(provider, input) {
      const { providers } = await contextHandlers["context/providers"]({}, call);
      if (!providers.some(({ name }) => name === provider)) return undefined;
      return (await contextHandlers["context/resolve"]({ provider, input, fullInput: input }, call)).items;
    },
  };
}

export async function expandMessage(
  message: UserInput,
  workspace: Workspace,
  call: Call,
): Promise<{ input: UserInput; model?: string; reply?: string }> {
  const { expandCommand } = await import("../prompts/expand.ts");
  return expandCommand(message, await scopeOf(call, workspace, message));
}

export const promptHandlers: Handlers<typeof promptMethods> = {
  async "prompt/list"(_, call) {
    const { listCommands } = await import("../prompts/expand.ts");
    const commands = await listCommands(await scopeOf(call, call.session.workspace));
    return { prompts: commands.map(({ name, description, hint }) => ({ name, description, hint })) };
  },
};
