import type { TurnStatus } from "../../protocol/events.ts";
import type { Finish, Model, ModelRequest, ToolCall, ToolMessage, ToolSpec } from "../models/model.ts";
import type { Compactor } from "./compaction/compactor.ts";
import { askEach, type Extension } from "./extension.ts";
import type { History } from "./history.ts";
import type { Budget } from "./limits.ts";
import { LoopGuard } from "./loop-guard.ts";
import { streamReply } from "./stream-reply.ts";
import type { TaskLog } from "./task-log.ts";

export interface Outcome {
  status: TurnStatus;
  error?: string;
}

export interface Toolbox {
  specs(): readonly ToolSpec[];
  /** Gives each call a result in the history, whatever happens to it. `cutOff` is one that must not run. */
  run(calls: readonly ToolCall[], cutOff: ToolCall | undefined, maxLength: number): Promise<ToolMessage[]>;
}

export interface Inbox {
  hasMessages(): boolean;
  /** Adds the user's waiting messages and any news to the history. Says whether the user wrote. */
  deliver(notes: string[]): Promise<boolean>;
}

export interface Loop {
  /** Asked at each step, since the user can change model mid-turn. */
  model(): Promise<Model>;
  tools: Toolbox;
  inbox: Inbox;
  budget: Budget;
  compactor: Compactor;
  extensions: readonly Extension[];
  history: History;
  log: TaskLog;
  signal: AbortSignal;
}

/** The agent: asks the model and runs its calls until it answers in plain text. Throws on a cancel or a fault. */
export async function runLoop(loop: Loop): Promise<Outcome> {
  const { tools, inbox, budget, compactor, extensions, history, log, signal } = loop;
  const guard = new LoopGuard();
  let notes: string[] = [];

  for (;;) {
    if (await inbox.deliver(notes)) guard.reset();
    notes = [];
    signal.throwIfAborted();
    const limit = budget.takeStep();
    if (limit) return { status: "limit", error: limit };

    const model = await loop.model();
    const request = requestOf(loop);
    await askEach(extensions, (extension) => extension.beforeModel?.(request, model));
    const send = () => streamReply(model, request, { log, history }, signal);
    const reply = await compactor.fit(model, request, send);
    await askEach(extensions, (extension) => extension.afterModel?.(reply));
    const calls = reply.message.parts.filter((part) => part.type === "tool-call");

    if (calls.length === 0) {
      if (inbox.hasMessages()) continue;
      return outcomeOf(reply);
    }

    // Some servers close the JSON of a call that they cut short, so its looks prove nothing.
    const cutOff = reply.reason === "stop" ? undefined : calls.at(-1);
    const startedAt = performance.now();
    const handedTo = log.view.turn?.handedTo;
    const results = await tools.run(calls, cutOff, compactor.resultLength(model, request, calls.length));
    signal.throwIfAborted();

    if (log.view.turn?.handedTo !== handedTo && !inbox.hasMessages()) return { status: "done" };

    const verdict = guard.observe(calls, results, performance.now() - startedAt);
    if (verdict.type === "warn") notes = [verdict.text];
    if (verdict.type === "stop" && !inbox.hasMessages()) return { status: "limit", error: verdict.text };
  }
}

/** Its messages are the history's own list, so it follows a compaction. */
export function requestOf({ history, tools }: Loop): ModelRequest {
  return { system: history.system ?? "", messages: history.messages, tools: tools.specs() };
}

function outcomeOf({ reason, message }: Finish): Outcome {
  if (reason === "filter")
    return { status: "failed", error: "The vendor's content filter stopped the reply." };
  if (reason === "length") {
    const error =
      "The reply was cut off at the model's output limit. Continue, or raise maxTokens in config.yaml.";
    return { status: "limit", error };
  }
  if (message.parts.some((part) => part.type === "text" && part.text.trim() !== ""))
    return { status: "done" };
  return { status: "failed", error: "The model sent an empty reply. Continue to ask it again." };
}
