import type { Extension, Turn } from "../agent/extension.ts";
import type { Core } from "../core.ts";
import { messageOf, UserError } from "../errors.ts";
import { redact } from "../redact.ts";
import type { Tool } from "../tools/tool.ts";
import { builtInTools } from "../tools/tools.ts";
import { unlessAborted } from "../unless-aborted.ts";
import { findPlugins, pluginAt } from "./find.ts";
import { hookCaller, type RunState } from "./hook-caller.ts";
import { mayGuard } from "./may-guard.ts";
import { outsideTool } from "./outside-tool.ts";
import type { Plugin } from "./plugin.ts";
import { pluginsFor } from "./running.ts";
import { hooksOf, type Joined } from "./turn-hooks.ts";
import { writeLog } from "./write-log.ts";

/** Axle's own tools that are made for each turn. A rule that allows one must not allow a plugin's namesake. */
const TURN_TOOLS = [
  "subagent",
  "new_task",
  "update_todos",
  "load_tools",
  "use_mcp_tool",
  "access_mcp_resource",
  "find_mcp_tools",
];

/** Loads the plugins of a turn side by side. If one does not load, the turn goes on only if no guard is lost. */
export async function openPlugins(turn: Turn, core: Core): Promise<Extension | undefined> {
  const { root } = turn.task.workspace;
  const own = (turn.task.equipment?.plugins ?? []).map((path) => pluginAt(path, "task"));
  const plugins = pluginsFor(core, root, [...findPlugins(core.options.home, root), ...own]);
  if (plugins.length === 0) return undefined;

  const warn = (text: string): void => turn.warn([redact(text, turn.config.secrets)]);
  const results = await unlessAborted(
    Promise.allSettled(plugins.map((plugin) => plugin.start())),
    turn.signal,
  );
  for (const [at, plugin] of plugins.entries()) {
    if (results[at]?.status === "rejected" && mayGuard(plugin.found.path)) plugin.forgive();
  }
  const joined = plugins.flatMap((plugin, at): Joined[] => {
    const result = results[at];
    if (result?.status !== "fulfilled") {
      // A program that names a plugin for its task counts on it, perhaps as a guard.
      if (own.some(({ path }) => path === plugin.found.path)) throw result?.reason;
      if (mayGuard(plugin.found.path)) throw unguarded(plugin, result?.reason, turn);
      warn(messageOf(result?.reason));
      return [];
    }
    const { offer } = result.value;
    if (offer.ignored.length > 0)
      warn(`${plugin.label} calls ${offer.ignored.join(", ")}, which Axle ignores.`);
    return [{ plugin, offer, call: hookCaller(plugin, offer, turn) }];
  });

  async function reportOn(plugin: Plugin): Promise<void> {
    for (const fault of plugin.faults.splice(0)) warn(`${plugin.label} was started again, because ${fault}.`);
    if (!plugin.hasPrinted) return;
    const path = await writeLog(core.options.home, plugin, turn.config.secrets);
    warn(`${plugin.label} printed output. It is in ${path}.`);
  }

  async function instructions(): Promise<string | undefined> {
    const asked = joined
      .filter(({ offer }) => offer.hasRules)
      .map(({ plugin }) =>
        plugin.request("rules", {}, { signal: turn.signal }).catch((error) => {
          turn.signal.throwIfAborted();
          warn(messageOf(error));
        }),
      );
    return (await Promise.all(asked)).filter(Boolean).join("\n\n") || undefined;
  }

  const state: RunState = { iteration: 0, status: "running" };
  const hooks = hooksOf(joined, turn, core, state);
  const tools = toolsOf(joined, turn, warn);
  return {
    ...hooks,
    tools: () => tools,
    instructions,
    forSubagent(own) {
      const { beforeModel, afterModel, beforeTool, afterTool } = hooksOf(joined, own, core, state);
      return { tools: () => tools, instructions, beforeModel, afterModel, beforeTool, afterTool };
    },
    async afterTurn(outcome) {
      await hooks.afterTurn?.(outcome);
      await Promise.all(plugins.map(reportOn));
    },
  };
}

function unguarded({ found }: Plugin, fault: unknown, { config }: Turn): UserError {
  return new UserError(
    "config",
    `${redact(messageOf(fault), config.secrets)} It may guard the agent, so nothing ran. ` +
      `Mend it, or switch it off by putting "_" before the name of ${found.path}.`,
  );
}

function toolsOf(joined: Joined[], { task }: Turn, warn: (text: string) => void): Tool[] {
  const taken = new Set([...builtInTools.map(({ name }) => name), ...TURN_TOOLS]);
  return joined.flatMap(({ plugin, offer }) =>
    offer.tools.flatMap((tool) => {
      const { name, timeoutMs } = tool;
      if (taken.has(name) || name.startsWith("mcp__")) {
        warn(`${plugin.label} has a tool "${name}", but that name is taken. Rename it.`);
        return [];
      }
      taken.add(name);
      return outsideTool(tool, (input, signal) =>
        plugin.request("tool", { name, input, taskId: task.id }, { signal, timeoutMs }),
      );
    }),
  );
}
