import type { ToolCall } from "../../protocol/sdk/plugin.ts";
import type { CallDetails, Extension, Turn } from "../agent/extension.ts";
import type { CallResult } from "../agent/run-call.ts";
import { followingEdit } from "../checkpoints/following-edit.ts";
import type { Core } from "../core.ts";
import { messageOf } from "../errors.ts";
import { redact } from "../redact.ts";
import type { CallHook, RunState } from "./hook-caller.ts";
import type { Plugin } from "./plugin.ts";
import { runMessageOf } from "./run-messages.ts";
import type { Offer } from "./wire.ts";

const STATUSES = { done: "completed", limit: "completed", cancelled: "aborted", failed: "failed" } as const;

export interface Joined {
  plugin: Plugin;
  offer: Offer;
  call: CallHook;
}

function toolCallOf({ id, name, arguments: input }: CallDetails): ToolCall {
  return { type: "tool-call", toolCallId: id, toolName: name, input };
}

/** The hooks of a turn's plugins, for the turn itself or for one of its subagents. `state` is the same for all. */
export function hooksOf(joined: Joined[], turn: Turn, core: Core, state: RunState): Extension {
  const { history } = turn;

  /** A fault in one of these hooks harms nothing, so the user is told and the turn goes on. */
  async function tellEach(name: Parameters<CallHook>[0], given: Record<string, unknown>): Promise<void> {
    for (const { call } of joined) {
      await call(name, given, state, history).catch((error) => {
        if (error?.name === "AbortError") throw error;
        turn.warn([`${redact(messageOf(error), turn.config.secrets)} That was in its ${name} hook.`]);
      });
    }
  }

  async function afterTool(details: CallDetails, given: CallResult, durationMs: number): Promise<CallResult> {
    let last = given;
    for (const { call } of joined) {
      const shown = { output: last.text, isError: last.status === "failed" };
      const { result } = await call(
        "afterTool",
        { toolCall: toolCallOf(details), result: shown, durationMs },
        state,
        history,
      ).catch((error) => {
        // The result stays back, since the hook may be there to clean it.
        throw new Error(`The call ran, but its result is withheld. ${messageOf(error)}`);
      });
      if (result) last = { ...last, text: result.output, status: result.isError ? "failed" : "done" };
    }
    return last;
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
        const { skip, stop, reason, input } = await call("beforeTool", { toolCall }, state, history);
        if (skip || stop)
          return { refuse: `${plugin.label} refused this call${reason ? `: ${reason}` : "."}` };
        changed = input ?? changed;
      }
      return { arguments: changed };
    },

    afterTool(details, given, durationMs) {
      const run = () => afterTool(details, given, durationMs);
      const mayFormat = joined.some(({ offer }) => offer.hooks.includes("afterTool"));
      return mayFormat ? followingEdit(core, turn, [details, given], run) : run();
    },

    afterTurn({ status, error }) {
      state.status = STATUSES[status];
      return tellEach("afterRun", { error });
    },
  };
}
