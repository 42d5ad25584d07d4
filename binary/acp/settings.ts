import type * as acp from "@agentclientprotocol/sdk";
import type { Client } from "../../protocol/client.ts";
import type { Mode } from "../../protocol/items.ts";
import type { ClientCommand } from "../../protocol/slash-command.ts";

export interface Choices {
  mode: Mode;
  model?: string;
  permissions?: "ask" | "auto";
}

/** Editors of different ages read different ones of the three. */
export interface Settings {
  configOptions: acp.SessionConfigOption[];
  modes: acp.SessionModeState;
  models?: { currentModelId: string; availableModels: { modelId: string; name: string }[] };
}

export const COMPACT: ClientCommand = {
  name: "compact",
  description: "Summarise to free the model's window",
  takesText: true,
};

const MODES = [
  { id: "act", name: "Act", description: "Edits files and runs commands" },
  { id: "plan", name: "Plan", description: "Only reads, and makes a plan" },
];

const LEVELS = [
  { id: "ask", name: "Ask", description: "Asks before edits and commands" },
  { id: "auto", name: "Auto", description: "Edits freely, and runs commands in a sandbox" },
];

function select(
  id: string,
  name: string,
  currentValue: string,
  choices: { id: string; name: string; description?: string }[],
): acp.SessionConfigOption {
  const options = choices.map(({ id: value, ...rest }) => ({ value, ...rest }));
  return { type: "select", id, name, category: id === "permissions" ? undefined : id, currentValue, options };
}

export async function settingsOf(client: Client, { mode, ...chosen }: Choices): Promise<Settings> {
  const [list, permissions] = await Promise.all([
    client.request("model/list", {}),
    client.request("permissions/read", {}),
  ]);
  const model = chosen.model ?? list.modeModels[mode] ?? list.defaultModel;
  const chatting = list.models.filter(({ roles }) => roles.includes("chat")).map(({ name }) => name);
  // A stored task may name a model that the config has lost, and a current value must be among the choices.
  const names = model === undefined || chatting.includes(model) ? chatting : [...chatting, model];
  const models = names.map((name) => ({ id: name, name }));

  return {
    configOptions: [
      select("mode", "Mode", mode, MODES),
      ...(model ? [select("model", "Model", model, models)] : []),
      select("permissions", "Permissions", chosen.permissions ?? permissions.level, LEVELS),
    ],
    modes: { currentModeId: mode, availableModes: MODES },
    models: model
      ? { currentModelId: model, availableModels: names.map((name) => ({ modelId: name, name })) }
      : undefined,
  };
}

export async function commandsUpdate(client: Client): Promise<acp.SessionUpdate> {
  const { prompts } = await client.request("prompt/list", {});
  const availableCommands = prompts
    .filter(({ name }) => name !== COMPACT.name)
    .concat({ name: COMPACT.name, description: COMPACT.description })
    .map(({ name, description, hint }) => ({ name, description, input: hint ? { hint } : undefined }));
  return { sessionUpdate: "available_commands_update", availableCommands };
}
