import type { Event, TaskEvent, TaskInfo, TaskView } from "./events.ts";
import type { Item } from "./items.ts";

/** A running command can print without end. A view keeps this many of its last characters. */
const MAX_LIVE_OUTPUT = 32_000;

export function emptyView(task: TaskInfo): TaskView {
  return { seq: 0, task, items: [], hasOlder: false, open: [], approvals: [], questions: [], queue: [] };
}

/** The view after one more event. What did not change keeps its identity, and a repeat changes nothing. */
export function reduce(view: TaskView, { seq, event }: TaskEvent): TaskView {
  return seq <= view.seq ? view : { ...view, ...changes(view, event), seq };
}

/** Puts an earlier page from `task/read` in front of a view. */
export function withOlder(view: TaskView, page: Pick<TaskView, "items" | "hasOlder">): TaskView {
  const first = view.items[0]?.id ?? Number.POSITIVE_INFINITY;
  const older = page.items.filter((item) => item.id < first);
  return { ...view, items: [...older, ...view.items], hasOlder: page.hasOlder };
}

function changes(view: TaskView, event: Event): Partial<TaskView> {
  switch (event.type) {
    case "turn.started":
      return {
        task: { ...view.task, status: "running" },
        turn: { turnId: event.turnId, model: event.model },
      };
    case "turn.completed":
      return {
        task: { ...view.task, status: event.status },
        turn: view.turn && { ...view.turn, error: event.error },
        items: view.open.length > 0 ? view.items.filter((item) => !view.open.includes(item.id)) : view.items,
        open: [],
        approvals: [],
        questions: [],
      };
    case "item.started":
      return {
        items: withItem(view.items, event.item),
        open: [...without(view.open, event.item.id), event.item.id],
      };
    case "item.delta":
      return { items: withDelta(view.items, event.itemId, event.text) };
    case "item.completed":
      return { items: withItem(view.items, event.item), open: without(view.open, event.item.id) };
    case "item.discarded":
      return {
        items: view.items.filter((item) => item.id !== event.itemId),
        open: without(view.open, event.itemId),
      };
    case "approval.requested": {
      const { type: _, ...approval } = event;
      return { approvals: [...view.approvals, approval] };
    }
    case "approval.resolved":
      return { approvals: view.approvals.filter(({ approvalId }) => approvalId !== event.approvalId) };
    case "question.asked": {
      const { type: _, ...question } = event;
      return { questions: [...view.questions, question] };
    }
    case "question.resolved":
      return { questions: view.questions.filter(({ questionId }) => questionId !== event.questionId) };
    case "message.queued":
      return { queue: [...view.queue, event.message] };
    case "message.dequeued":
      return { queue: view.queue.filter(({ messageId }) => messageId !== event.messageId) };
    case "usage.updated":
      return {
        task: { ...view.task, usage: event.task },
        turn: view.turn && { ...view.turn, usage: event.turn },
        window: event.window ?? view.window,
      };
    case "task.rewound":
      return {
        // A turn that failed or was stopped is no longer the last, so there is nothing to continue.
        task: { ...view.task, status: "done" },
        items: event.reread ? [] : view.items.filter(({ id }) => id < event.to),
        hasOlder: event.reread || view.hasOlder,
        turn: view.turn && { ...view.turn, error: undefined, handedTo: undefined },
        window: undefined,
      };
    case "todos.updated":
      return { todos: event.todos };
    case "task.handedOver":
      return { turn: view.turn && { ...view.turn, handedTo: event.to } };
    case "task.updated": {
      const { title = view.task.title, mode = view.task.mode, model = view.task.model } = event;
      return { task: { ...view.task, title, mode, model } };
    }
    default:
      // A newer core may send events that this client does not know.
      event satisfies never;
      return {};
  }
}

function without(ids: number[], id: number): number[] {
  return ids.filter((other) => other !== id);
}

function withItem(items: Item[], item: Item): Item[] {
  const at = items.findLastIndex(({ id }) => id <= item.id);
  return items[at]?.id === item.id ? items.with(at, item) : items.toSpliced(at + 1, 0, item);
}

function withDelta(items: Item[], itemId: number, delta: string): Item[] {
  const at = items.findLastIndex(({ id }) => id === itemId);
  const item = items[at];
  if (!item) return items;

  const text = item.text + delta;
  return items.with(at, { ...item, text: item.type === "tool" ? text.slice(-MAX_LIVE_OUTPUT) : text });
}
