import { asText, parseObject } from "../../models/json.ts";
import type { Message, Model, ModelRequest } from "../../models/model.ts";
import { openModelFor } from "../../models/open-model.ts";
import { redact } from "../../redact.ts";
import { resolvePath, type Workspace } from "../../workspace/workspace.ts";
import { askEach } from "../extension.ts";
import { usageEvent } from "../usage.ts";
import type { CompactorParts } from "./compactor.ts";
import { planCompaction } from "./plan.ts";
import { withStanding } from "./restate.ts";
import { clipped } from "./shorten.ts";
import { totalSize } from "./size.ts";
import { bareLog, summarise } from "./summarise.ts";
import { summaryMessage } from "./summary-message.ts";

const SUMMARY_SHARE = 0.15;
const LEAST_SUMMARY = 600;
const MOST_SUMMARY = 12_000;
/** On request, the messages are treated as if they filled a window of their own size, or of this one. */
const LEAST_ROOM_ON_REQUEST = 8000;

export type Cause = { type: "full" } | { type: "refused" } | { type: "asked"; focus?: string };

/** Shortens what the model sees of the history. Says whether it could. `request.messages` is the history's own. */
export async function compact(
  parts: CompactorParts,
  model: Model,
  request: ModelRequest,
  cause: Cause,
): Promise<boolean> {
  const { history, log, window, files, workspace } = parts;
  const before = [...history.messages];
  const size = totalSize(before);
  const tokensBefore = window.tokens(model, request);

  const told = { messages: before.length, tokens: tokensBefore };
  await askEach(parts.extensions, (extension) => extension.beforeCompact?.(told));
  parts.signal.throwIfAborted();

  const ceiling = { full: Infinity, refused: size * 0.9, asked: Math.max(size, LEAST_ROOM_ON_REQUEST) };
  const room = Math.min(window.room(model, request), ceiling[cause.type]);
  const plan = planCompaction(before, room, cause.type === "asked");
  const summarySize = Math.min(Math.max(room * SUMMARY_SHARE, LEAST_SUMMARY), MOST_SUMMARY);

  let after: Message[];
  if (plan.type === "shorten") {
    after = plan.messages;
  } else {
    if (cause.type === "asked" && totalSize(plan.old) <= summarySize) return false;
    const focus = cause.type === "asked" ? cause.focus : undefined;
    const notes = await notesOn(plan.old, parts, model, summarySize, focus);
    const recent = plan.recent.length > 0 ? plan.recent : lastWords(before, summarySize);
    after = [summaryMessage(plan.old, notes, history.told, room), ...recent];
  }
  after = withStanding(after, history);
  if (totalSize(after) >= size) {
    window.compacted(model, request);
    return false;
  }

  files.forgetAllBut(filesStillShown(before, after, workspace));
  const places = new Map(before.map((message, at) => [message, at]));
  history.add([
    { type: "compaction", messages: after.map((message) => places.get(message) ?? message) },
    { type: "seen", files: files.takeSeen() },
  ]);
  window.compacted(model, request);

  const used = window.tokens(model, request);
  const did = plan.type === "shorten" ? "Removed bulky output" : "Summarised the earlier steps";
  const [from, to] = [tokensBefore, used].map((count) => count.toLocaleString("en"));
  log.notice("info", `${did} to make room: about ${from} → ${to} tokens. Your history is unchanged.`);
  const { turn, task } = log.view;
  const usage = { turn: turn?.usage ?? task.usage, task: task.usage };
  log.emit({ type: "usage.updated", ...usage, window: { used, size: window.size(model) } });
  return true;
}

async function notesOn(
  old: Message[],
  { log, window, config, signal }: CompactorParts,
  chatModel: Model,
  size: number,
  focus: string | undefined,
): Promise<string> {
  const model = await openModelFor(config, "summarize", chatModel.name, signal);
  log.notice("info", `Summarising the conversation with ${model.name}…`);
  const notes = await summarise(
    old,
    {
      model,
      window: window.size(model),
      size,
      focus: focus && redact(focus, config.secrets),
      spent: (finish) => log.emit(usageEvent(log.view, finish, window.size(model))),
      retrying: (notice) => log.notice("warning", notice),
    },
    signal,
  );
  if (notes) return notes;

  log.notice("warning", `${model.name} gave no summary, so a shortened log of the steps stands in for one.`);
  return bareLog(old, size);
}

/** A history that ended with a reply must still end with one, or the next message would follow another user's. */
function lastWords(messages: Message[], size: number): Message[] {
  const last = messages.at(-1);
  if (last?.role !== "assistant") return [];
  const text = last.parts.map((part) => (part.type === "text" ? part.text : "")).join("");
  return [{ role: "assistant", vendor: "", parts: [{ type: "text", text: clipped(text, size) }] }];
}

/** The paths of which every call and its result came through whole. */
function filesStillShown(before: Message[], after: Message[], workspace: Workspace): Set<string> {
  const kept = new Set(after);
  const whole = new Map<string, boolean>();
  let paths = new Map<string, string>();
  for (const message of before) {
    if (message.role === "assistant") {
      const calls = message.parts.filter((part) => part.type === "tool-call");
      paths = new Map(calls.map((call) => [call.id, asText(parseObject(call.arguments)?.path)]));
    }
    const written = message.role === "tool" && paths.get(message.callId);
    const path = written && resolvePath(workspace, written);
    if (path) whole.set(path, kept.has(message) && whole.get(path) !== false);
  }
  return new Set([...whole.keys()].filter((path) => whole.get(path)));
}
