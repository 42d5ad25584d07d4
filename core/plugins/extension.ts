import type { Snapshot, ToolCall } from "../../protocol/sdk/plugin.ts";
import type { CallDetails, Extension, Turn } from "../agent/extension.ts";
import type { Core } from "../core.ts";
import { messageOf, UserError } from "../errors.ts";
import { redact } from "../redact.ts";
import type { Tool } from "../tools/tool.ts";
import { builtInTools } from "../tools/tools.ts";
import { findPlugins, pluginAt } from "./find.ts";
import { type CallHook, hookCaller } from "./hook-caller.ts";
import { mayGuard } from "./may-guard.ts";
import { outsideTool } from "./outside-tool.ts";
import { type Plugin, unlessAborted } from "./plugin.ts";
import { runMessageOf } from "./run-messages.ts";
import { pluginsFor } from "./running.ts";
import type { Offer } from "./wire.ts";
import { writeLog } from "./write-log.ts";

const STATUSES = { done: "completed", limit: "completed", cancelled: "aborted", failed: "failed" } as const;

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

interface Joined {
  plugin: Plugin;
  offer: Offer;
  call: CallHook;
}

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

  const hooks = hooksOf(joined, warn);
  const tools = toolsOf(joined, turn, warn);
  return {
    ...hooks,
    tools: () => tools,
    async instructions() {
      const asked = joined
        .filter(({ offer }) => offer.hasRules)
        .map(({ plugin }) =>
          plugin.request("rules", {}, { signal: turn.signal }).catch((error) => {
            turn.signal.throwIfAborted();
            warn(messageOf(error));
          }),
        );
      return (await Promise.all(asked)).filter(Boolean).join("\n\n") || undefined;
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

function toolCallOf({ id, name, arguments: input }: CallDetails): ToolCall {
  return { type: "tool-call", toolCallId: id, toolName: name, input };
}

function hooksOf(joined: Joined[], warn: (text: string) => void): Extension {
  const state: Pick<Snapshot, "iteration" | "status"> = { iteration: 0, status: "running" };

  /** A fault in one of these hooks harms nothing, so the user is told and the turn goes on. */
  async function tellEach(name: Parameters<CallHook>[0], given: Record<string, unknown>): Promise<void> {
    for (const { call } of joined) {
      await call(name, given, state).catch((error) => {
        if (error?.name === "AbortError") throw error;
        warn(`${messageOf(error)} That was in its ${name} hook.`);
      });
    }
  }

  return {
    beforeTurn: () => tellEach("beforeRun", {}),

    beforeModel({ system, tools }) {
      state.iteration++;
      const specs = tools.map(({ parameters, ...tool }) => ({ ...tool, inputSchema: parameters }));
      return tellEach("beforeModel", { systemPrompt: system, tools: specs });
    },

    afterModel({ message, reason }) {
      const hasCalls = message.parts.some(({ type }) => type === "tool-call");
      const finishReason = reason === "length" ? "max-tokens" : hasCalls ? "tool-calls" : "stop";
      return tellEach("afterModel", { assistantMessage: runMessageOf(message), finishReason });
    },

    async beforeTool(details) {
      let changed: Record<string, unknown> | undefined;
      for (const { plugin, call } of joined) {
        const toolCall = toolCallOf({ ...details, arguments: changed ?? details.arguments });
        const { skip, stop, reason, input } = await call("beforeTool", { toolCall }, state);
        if (skip || stop)
          return { refuse: `${plugin.label} refused this call${reason ? `: ${reason}` : "."}` };
        changed = input ?? changed;
      }
      return { arguments: changed };
    },

    async afterTool(details, given, durationMs) {
      let last = given;
      for (const { call } of joined) {
        const shown = { output: last.text, isError: last.status === "failed" };
        const { result } = await call(
          "afterTool",
          { toolCall: toolCallOf(details), result: shown, durationMs },
          state,
        ).catch((error) => {
          // The result stays back, since the hook may be there to clean it.
          throw new Error(`The call ran, but its result is withheld. ${messageOf(error)}`);
        });
        if (result) last = { ...last, text: result.output, status: result.isError ? "failed" : "done" };
      }
      return last;
    },

    afterTurn({ status, error }) {
      state.status = STATUSES[status];
      return tellEach("afterRun", { error });
    },
  };
}
