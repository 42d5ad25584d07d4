import type { Snapshot } from "../../protocol/sdk/plugin.ts";
import type { Turn } from "../agent/extension.ts";
import type { History } from "../agent/history.ts";
import type { Message } from "../models/model.ts";
import { redact } from "../redact.ts";
import type { Plugin } from "./plugin.ts";
import type { PluginProcess } from "./plugin-process.ts";
import type { HookRequest } from "./process/messages.d.ts";
import { runMessageOf } from "./run-messages.ts";
import type { HookAnswer, Offer } from "./wire.ts";

/** The turn is over by then, and the user may be waiting for it to stop. */
const AFTER_RUN_MS = 5000;

export type RunState = Pick<Snapshot, "iteration" | "status">;

export type CallHook = (
  name: HookRequest["name"],
  given: HookRequest["given"],
  state: RunState,
  /** Of the agent whose step it is, which may be a subagent. */
  listener: History,
) => Promise<HookAnswer>;

/** Calls one plugin's hooks in one turn, and acts on the answers that all hooks have in common. */
export function hookCaller(plugin: Plugin, { hooks }: Offer, turn: Turn): CallHook {
  const { task, history } = turn;
  let sent: { process: PluginProcess; messages: Message[] } | undefined;

  function changedFor(process: PluginProcess): HookRequest["messages"] {
    const before = sent?.process === process ? sent.messages : [];
    const differs = before.findIndex((message, at) => message !== history.messages[at]);
    const kept = differs < 0 ? before.length : differs;
    sent = { process, messages: [...history.messages] };
    return { kept, added: history.messages.slice(kept).map(runMessageOf) };
  }

  return async (name, given, state, listener) => {
    const isLast = name === "afterRun";
    // The last one also lets the process forget this turn's messages.
    const mustForget = isLast && sent && !sent.process.fault;
    if (!hooks.includes(name) && !hooks.includes("onEvent") && !mustForget) return {};

    const { turnId = "", usage } = task.log.view.turn ?? {};
    const snapshot: HookRequest["snapshot"] = {
      ...state,
      agentId: task.id,
      conversationId: task.id,
      runId: turnId,
      usage: {
        inputTokens: usage?.input ?? 0,
        outputTokens: usage?.output ?? 0,
        cacheReadTokens: usage?.cacheRead ?? 0,
        cacheWriteTokens: usage?.cacheWrite ?? 0,
        totalCost: usage?.cost ?? undefined,
      },
    };
    const answer = await plugin.request(
      "hook",
      (process): HookRequest => ({ name, given, snapshot, messages: changedFor(process) }),
      isLast ? { timeoutMs: AFTER_RUN_MS } : { signal: turn.signal },
    );

    const masked = (text: string) => redact(text, turn.config.secrets);
    const ignored = answer.ignored ?? [];
    turn.warn(ignored.map((key) => `${plugin.label} returns "${key}" from ${name}, which Axle ignores.`));
    if (answer.appendContext) listener.add([{ type: "note", text: masked(answer.appendContext) }]);
    if (answer.stop && !isLast)
      turn.stop(masked(`${plugin.label} stopped this turn${answer.reason ? `: ${answer.reason}` : "."}`));
    return answer;
  };
}
