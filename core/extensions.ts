import type { Extension, Turn } from "./agent/extension.ts";
import type { Core } from "./core.ts";
import { hookFolders } from "./hooks/find-hooks.ts";
import { usesMcp } from "./mcp/in-use.ts";
import { mayHavePlugins } from "./plugins/places.ts";
import { rulesExtension } from "./rules/extension.ts";
import { newTask } from "./tools/new-task.ts";
import { updateTodos } from "./tools/update-todos.ts";

/** Gives nothing when the user has none of its kind, and then loads nothing either. */
export type OpenExtension = (
  turn: Turn,
  core: Core,
) => Extension | undefined | Promise<Extension | undefined>;

/** Opened for each turn, and asked in this order. */
const openers: OpenExtension[] = [
  ({ task }) => task.equipment?.extension,
  async (turn, core) =>
    turn.task.equipment?.plugins.length || mayHavePlugins(core.options.home, turn.task.workspace.root)
      ? (await import("./plugins/extension.ts")).openPlugins(turn, core)
      : undefined,
  (turn, core) => {
    // A fresh task would lack what a program gave this one, its guards among them.
    const tools = [updateTodos(turn.history), ...(turn.task.equipment ? [] : [newTask(turn, core)])];
    return { tools: () => tools, forSubagent: () => ({}) };
  },
  (turn, { options }) => rulesExtension(turn, options),
  async (turn, core) =>
    usesMcp(core, turn.task.workspace, turn.config.config)
      ? (await import("./mcp/extension.ts")).mcpExtension(turn, core)
      : undefined,
  // Last, so that hooks vet a call as it will run.
  async (turn, core) =>
    hookFolders(core.options.home, turn.task.workspace.roots).length > 0
      ? (await import("./hooks/extension.ts")).hooksExtension(turn, core)
      : undefined,
];

export async function openExtensions(turn: Turn, core: Core): Promise<Extension[]> {
  const opened = await Promise.all(openers.map((open) => open(turn, core)));
  return opened.filter((extension) => extension !== undefined);
}
