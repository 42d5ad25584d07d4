import type * as acp from "@agentclientprotocol/sdk";
import type { Client } from "../../protocol/client.ts";
import type { TaskInfo } from "../../protocol/events.ts";

/** Editors of different ages read different ones of the three. */
export interface Settings {
  configOptions: acp.SessionConfigOption[];
  modes: acp.SessionModeState;
  models?: { currentModelId: string; availableModels: { modelId: string; name: string }[] };
}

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

export async function settingsOf(
  client: Client,
  task: TaskInfo,
  level: string | undefined,
): Promise<Settings> {
  const [list, permissions] = await Promise.all([
    client.request("model/list", {}),
    client.request("permissions/read", {}),
  ]);
  const names = list.models.filter(({ roles }) => roles.includes("chat")).map(({ name }) => name);
  const model = task.model ?? list.modeModels[task.mode] ?? list.defaultModel;

  return {
    configOptions: [
      select("mode", "Mode", task.mode, MODES),
      ...(model
        ? [
            select(
              "model",
              "Model",
              model,
              names.map((name) => ({ id: name, name })),
            ),
          ]
        : []),
      select("permissions", "Permissions", level ?? permissions.level, LEVELS),
    ],
    modes: { currentModeId: task.mode, availableModes: MODES },
    models: model
      ? { currentModelId: model, availableModels: names.map((name) => ({ modelId: name, name })) }
      : undefined,
  };
}

export async function commandsUpdate(client: Client): Promise<acp.SessionUpdate> {
  const compact = { name: "compact", description: "Summarise the conversation to make room" };
  const { prompts } = await client.request("prompt/list", {});
  const commands = prompts.map(({ name, description, hint }) => ({
    name,
    description,
    input: hint ? { hint } : undefined,
  }));
  return { sessionUpdate: "available_commands_update", availableCommands: [...commands, compact] };
}
