import type { RunMessage, Snapshot, ToolCall, ToolResult } from "../../../protocol/sdk/plugin.ts";
import type { HookAnswer } from "../wire.ts";
import { translationOf } from "./cline-tools.ts";
import { asText, registered } from "./load.ts";
import type { HookRequest } from "./messages.d.ts";

type Given = Record<string, unknown>;
type Said = Omit<HookAnswer, "result"> & { result?: ToolResult };

const EVENTS = {
  beforeRun: "run-started",
  beforeModel: "turn-started",
  afterModel: "assistant-message",
  beforeTool: "tool-started",
  afterTool: "tool-finished",
  afterRun: "run-finished",
};

/** The messages of each turn that is running. */
const conversations = new Map<string, RunMessage[]>();

export async function runHook(request: HookRequest): Promise<HookAnswer> {
  const { name, given } = request;
  const { runId } = request.snapshot;
  const messages = (conversations.get(runId) ?? [])
    .slice(0, request.messages.kept)
    .concat(request.messages.added);
  if (name === "afterRun") conversations.delete(runId);
  else conversations.set(runId, messages);

  const snapshot = { ...request.snapshot, messages };
  const context: Given = { snapshot, ...contextOf(request, snapshot) };
  const answer: Said = {};
  for (const hooks of registered.hooks) {
    await hooks.onEvent?.(eventOf(name, snapshot, context));
    Object.assign(answer, await hooks[name]?.(context as never));
    if (answer.stop || answer.skip) break;
    // The next hook judges what would really run.
    if (answer.input) context.input = answer.input;
  }

  const call = given.toolCall as ToolCall | undefined;
  const { stop, skip, reason, input, result, appendContext } = answer;
  return {
    stop,
    skip,
    reason,
    appendContext,
    input: input && call && translationOf(call.toolName).back(input, call.input),
    result: result && { output: asText(result.output), isError: result.isError },
    ignored: ["messages", "tools", "options", "policy"].filter((key) => key in answer),
  };
}

function contextOf({ name, given }: HookRequest, snapshot: Snapshot): Given {
  switch (name) {
    case "beforeRun":
      return {};
    case "beforeModel":
      return { request: { ...given, messages: snapshot.messages } };
    case "afterModel":
      return given;
    case "beforeTool":
    case "afterTool": {
      const call = given.toolCall as ToolCall;
      const { name: toolName, there } = translationOf(call.toolName);
      const input = there(call.input);
      const times = { startedAt: new Date(Date.now() - Number(given.durationMs ?? 0)), endedAt: new Date() };
      return { ...given, ...times, tool: { name: toolName }, toolCall: { ...call, toolName, input }, input };
    }
    case "afterRun": {
      const reply = snapshot.messages.findLast(({ role }) => role === "assistant");
      const outputText = reply?.content.map((part) => (part.type === "text" ? part.text : "")).join("") ?? "";
      const error = given.error ? new Error(String(given.error)) : undefined;
      return { result: { ...snapshot, iterations: snapshot.iteration, outputText, error } };
    }
  }
}

function eventOf(name: HookRequest["name"], snapshot: Snapshot, context: Given) {
  return {
    ...context,
    snapshot,
    type: snapshot.status === "failed" ? "run-failed" : EVENTS[name],
    iteration: snapshot.iteration,
    message: context.assistantMessage,
    error: (context.result as Given | undefined)?.error,
  };
}
