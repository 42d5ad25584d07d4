import type { ToolItem } from "../../protocol/items.ts";
import type { ToolCall, ToolMessage } from "../models/model.ts";
import { redact } from "../redact.ts";
import type { History, HistoryRecord } from "./history.ts";
import type { Toolbox } from "./loop.ts";
import { type ParsedCall, parseCall } from "./parse-call.ts";
import { type CallResult, type CallScope, runCall } from "./run-call.ts";
import type { TaskLog } from "./task-log.ts";
import type { ToolSet } from "./tool-set.ts";

const MAX_PARALLEL_READS = 8;
/** Tools bound their own output in ways that suit them. This catches whatever gets past that. */
const MAX_RESULT_LENGTH = 60_000;

const INTERRUPTED =
  "Axle was interrupted before this call's result was stored. It may have run, in full or in part. Check before you repeat it.";

/** Runs the calls of a step, reads side by side and all else in order, and records each result. */
export function createToolbox(tools: ToolSet, history: History, scope: CallScope): Toolbox {
  const { log, files, secrets } = scope;

  const record = (call: ToolCall, item: ToolItem, result: CallResult, maxLength: number): ToolMessage => {
    const text = bounded(redact(result.text, secrets), maxLength);
    const diff = result.diff && { ...result.diff, patch: redact(result.diff.patch, secrets) };
    const message = toolMessage(call, { ...result, text });
    const seen = files.takeSeen();
    const records: HistoryRecord[] = [{ type: "message", message }];
    if (Object.keys(seen).length > 0) records.push({ type: "seen", files: seen });

    history.add(records, { type: "item.completed", item: { ...item, ...result, text, diff } });
    return message;
  };

  return {
    specs: () => tools.specs(),

    async run(calls, cutOff, forWindow) {
      const maxLength = Math.min(forWindow, MAX_RESULT_LENGTH);
      const messages: ToolMessage[] = [];
      const all = calls.map((call) => parseCall(call, tools.all(), call === cutOff));
      // A model that guessed the arguments of a deferred tool, and guessed wrong, needs to see them.
      tools.load(all.flatMap(({ type, call }) => (type === "invalid" ? [call.name] : [])));

      for (const batch of batches(all)) {
        const running = batch.map((parsed) => ({
          call: parsed.call,
          ...runCall(parsed, { ...scope, maxLength }),
        }));
        // In the order of the calls, so that the history does not depend on which read was faster.
        for (const { call, item, result } of running) {
          const outcome = await result;
          const live = log.view.items.find((open): open is ToolItem => open.id === item.id);
          messages.push(record(call, live ?? item, outcome, maxLength));
        }
      }
      return messages;
    },
  };
}

/** Gives a result to each call that a crash or a full disk left without one. */
export function closeInterruptedCalls(history: History, log: TaskLog): void {
  for (const call of history.unansweredCalls()) {
    const result = { status: "cancelled", text: INTERRUPTED } as const;
    const item = log.start<ToolItem>({ type: "tool", name: call.name, subject: "", input: {}, ...result });
    history.add([{ type: "message", message: toolMessage(call, result) }], { type: "item.completed", item });
  }
}

function toolMessage({ id, name }: ToolCall, { status, text, images }: CallResult): ToolMessage {
  return { role: "tool", callId: id, name, text, failed: status !== "done", ...(images && { images }) };
}

function batches(calls: ParsedCall[]): ParsedCall[][] {
  const reads = (call: ParsedCall): boolean =>
    call.type === "valid" && (call.access.kind === "read" || call.tool.parallel === true);
  const result: ParsedCall[][] = [];
  for (const call of calls) {
    const last = result.at(-1);
    if (last && last.length < MAX_PARALLEL_READS && reads(call) && last.every(reads)) last.push(call);
    else result.push([call]);
  }
  return result;
}

function bounded(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  const half = Math.floor(maxLength / 2);
  const cut = `\n[${text.length - 2 * half} characters left out]\n`;
  return (text.slice(0, half) + cut + text.slice(-half)).toWellFormed();
}
