import { homedir } from "node:os";
import { sep } from "node:path";
import type { TaskView, Todo } from "../../protocol/events.ts";
import { plural } from "../terminal/amounts.ts";
import type { App } from "./app.ts";
import { noticeLines } from "./text/item-lines.ts";
import { clip, dim, type Line, span, spread, widthOf } from "./text/line.ts";

export const SPINNER_MS = 120;
const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const NEARLY_FULL = 80;
const MODEL_ROOM = 12;
const QUEUE_ROWS = 3;
const TODO_ROWS = 4;

export function shortPath(path: string): string {
  return `${path}${sep}`.startsWith(homedir() + sep) ? `~${path.slice(homedir().length)}` : path;
}

const compact = (count: number): string =>
  new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format(count);

const joined = (parts: Line): Line => parts.flatMap((part, at) => (at > 0 ? [dim(" · "), part] : [part]));

/** The last row: the mode, the permission level and the model, and what the task has used. */
export function statusLine(app: App, width: number): Line {
  const { mode, level, model, index, view } = app;
  const left = [span(mode, { color: mode === "plan" ? "magenta" : "accent", bold: true })];
  if (level) left.push(level === "auto" ? span(level, { color: "yellow" }) : dim(level));
  if (app.models) left.push(model ? dim(model) : span("no model: /setup", { color: "yellow" }));

  const right = view ? usageOf(view) : [];
  if (index?.state === "scanning") right.unshift(dim(`scanning ${compact(index.files)}`));
  if (index?.state === "building")
    right.unshift(dim(`indexing ${Math.floor((100 * index.indexed) / (index.files || 1))}%`));
  if (right.length === 0) right.push(dim("/help"));
  // In a narrow window the mode and the level matter most.
  while (right.length > 0 && widthOf(joined([...left.slice(0, 2), ...right])) + MODEL_ROOM > width)
    right.pop();
  return spread(joined(left), joined(right), width);
}

function usageOf({ task: { usage }, window }: TaskView): Line {
  if (usage.input + usage.output === 0) return [];
  const parts = [dim(`${compact(usage.input + usage.output)} tokens`)];
  if (window?.size) {
    const percent = Math.min(100, Math.round((100 * window.used) / window.size));
    parts.unshift(span(`${percent}% full`, percent >= NEARLY_FULL ? { color: "yellow" } : { dim: true }));
  }
  if (usage.cost !== null)
    parts.push(dim(usage.cost > 0 && usage.cost < 0.01 ? "<$0.01" : `$${usage.cost.toFixed(2)}`));
  return parts;
}

/** The agent's plan around its current step, until all is done. */
function todoLines(todos: Todo[], width: number, rows: number): Line[] {
  const current = todos.findIndex(({ status }) => status !== "completed");
  if (current < 0) return [];

  const first = Math.max(0, Math.min(rows > 1 ? current - 1 : current, todos.length - rows));
  const done = todos.filter(({ status }) => status === "completed").length;
  return todos.slice(first, first + rows).map(({ text, status }, at) => {
    const row = {
      completed: dim(`[x] ${text}`),
      in_progress: span(`[>] ${text}`, { bold: true }),
      pending: span(`[ ] ${text}`),
    }[status];
    return spread([row], at === 0 ? [dim(`${done} of ${todos.length} done`)] : [], width);
  });
}

/** Between the conversation and the input: what goes on, what is queued, and how to go on. */
export function activityLines(app: App, view: TaskView, width: number): Line[] {
  const { queue, task, turn, items } = view;
  const lines = todoLines(view.todos ?? [], width, app.isRunning ? TODO_ROWS : 1);
  const hint = (text: string): number => lines.push(clip([dim(text)], width));

  if (task.status === "running" && !app.waiting) {
    const mark = SPINNER[Math.floor(Date.now() / SPINNER_MS) % SPINNER.length];
    lines.push([
      span(`${mark} Working`, { color: "accent" }),
      dim(app.transcript.isFollowing ? "  Esc stops" : ""),
    ]);
  }
  // The error is an item too, unless it was the store that failed.
  if (task.status === "failed" && turn?.error && items.at(-1)?.text !== turn.error) {
    lines.push(...noticeLines({ level: "error", text: turn.error }, width).slice(0, 4));
  }
  if (turn?.handedTo) hint("The work was handed to a fresh task. /continue starts it.");
  if (task.status === "new" && queue.length > 0) hint("/continue starts this task.");
  if (task.status === "failed") hint("The turn failed. /continue tries again.");
  if (task.status === "cancelled" || task.status === "limit") hint("Stopped. /continue goes on.");
  if (task.status === "done" && task.mode === "plan" && items.at(-1)?.type === "message") {
    hint("/accept carries out this plan.");
  }

  if (queue.length > QUEUE_ROWS) hint(`↳ ${plural(queue.length - QUEUE_ROWS, "earlier message")}`);
  for (const message of queue.slice(-QUEUE_ROWS)) {
    const text = message.text.slice(0, 4 * width) || message.context?.[0]?.name || "Image";
    lines.push(
      spread([dim("↳ "), span(text)], [dim(message === queue.at(-1) ? "queued · ↑ edits" : "queued")], width),
    );
  }
  return lines;
}
