import type * as acp from "@agentclientprotocol/sdk";
import type { Client } from "../../protocol/client.ts";
import type { Event, TaskView, Todo } from "../../protocol/events.ts";
import type { Item } from "../../protocol/items.ts";
import { type Editor, tell } from "./editor.ts";
import { finishedToolCall, toolCallOf } from "./tool-call.ts";

type Make = () => acp.SessionUpdate[] | Promise<acp.SessionUpdate[]>;

const CHUNKS = {
  user: "user_message_chunk",
  message: "agent_message_chunk",
  reasoning: "agent_thought_chunk",
} as const;

/** Each update of a running command repeats its output, so it has only the end. */
const LIVE_OUTPUT_LENGTH = 4000;

function plan(todos: Todo[]): acp.SessionUpdate {
  return {
    sessionUpdate: "plan",
    entries: todos.map(({ text, status }) => ({ content: text, status, priority: "medium" })),
  };
}

/** Turns a task's events into one session's updates. They go out in order, although some must first read a diff. */
export class Updates {
  /** Resolves when all so far has gone out. */
  sent: Promise<void> = Promise.resolve();
  /** How much the editor has of the text of each open item. */
  private readonly shown = new Map<number, number>();
  /** The newest output of running calls whose update is still waiting to go out. */
  private readonly output = new Map<number, string>();

  constructor(
    private readonly client: Client,
    private readonly editor: Editor,
  ) {}

  send(make: Make): void {
    this.sent = this.sent
      .then(async () => {
        for (const update of await make()) await tell(this.editor, update);
      })
      // The editor has gone, or the config is broken, which the next prompt will say.
      .catch(() => {});
  }

  say(text: string): void {
    this.send(() => [{ sessionUpdate: "agent_message_chunk", content: { type: "text", text } }]);
  }

  aside(text: string): void {
    this.say(`\n\n${text.replace(/^/gm, "> ")}\n\n`);
  }

  /** A whole task, for an editor that loads it. */
  replay({ task, items, open, todos }: TaskView): void {
    for (const item of items) this.showItem(task.id, item, open.includes(item.id));
    if (todos?.length) this.send(() => [plan(todos)]);
  }

  /** `view` includes the event. `isOwn` says that this editor began the turn. */
  show(event: Event, view: TaskView, isOwn: boolean): void {
    const taskId = view.task.id;
    switch (event.type) {
      case "item.started":
      case "item.completed": {
        const { item } = event;
        // The editor shows what its own user typed, and the error that ends its own prompt.
        const isKnown = item.type === "user" || (item.type === "notice" && item.level === "error");
        if (!(isOwn && isKnown)) this.showItem(taskId, item, event.type === "item.started");
        break;
      }
      case "item.delta": {
        const item = view.items.findLast(({ id }) => id === event.itemId);
        if (item?.type === "tool") this.showOutput(taskId, item);
        else if (item) this.showItem(taskId, item, true);
        break;
      }
      case "item.discarded":
        this.shown.delete(event.itemId);
        break;
      case "usage.updated": {
        const { used, size } = event.window ?? {};
        const cost = event.task.cost === null ? undefined : { amount: event.task.cost, currency: "USD" };
        if (used !== undefined && size)
          this.send(() => [{ sessionUpdate: "usage_update", used: Math.round(used), size, cost }]);
        break;
      }
      case "todos.updated":
        this.send(() => [plan(event.todos)]);
        break;
      case "task.updated": {
        const { title, mode } = event;
        if (title) this.send(() => [{ sessionUpdate: "session_info_update", title }]);
        if (mode) this.send(() => [{ sessionUpdate: "current_mode_update", currentModeId: mode }]);
        break;
      }
    }
  }

  private showItem(taskId: string, item: Item, isOpen: boolean): void {
    const shown = this.shown.get(item.id);
    if (isOpen) this.shown.set(item.id, item.text.length);
    else this.shown.delete(item.id);

    if (item.type === "tool") {
      this.send(async () => {
        const call = await finishedToolCall(this.client, taskId, item);
        return [
          shown === undefined
            ? { sessionUpdate: "tool_call", ...call }
            : { sessionUpdate: "tool_call_update", ...call },
        ];
      });
    } else if (item.type === "notice") {
      if (!isOpen) this.aside(item.text);
    } else {
      // Not all text comes in deltas: a command's own reply is whole from the start.
      const text = item.text.slice(shown);
      const images = item.type === "user" && !isOpen ? (item.images ?? []) : [];
      const blocks: acp.ContentBlock[] = [
        ...(text ? [{ type: "text", text } as const] : []),
        ...images.map(({ mediaType, data }) => ({ type: "image", mimeType: mediaType, data }) as const),
      ];
      const sessionUpdate = CHUNKS[item.type];
      this.send(() =>
        blocks.map((content) => ({ sessionUpdate, messageId: `${taskId}-${item.id}`, content })),
      );
    }
  }

  private showOutput(taskId: string, item: Extract<Item, { type: "tool" }>): void {
    const isWaiting = this.output.has(item.id);
    this.output.set(item.id, item.text.slice(-LIVE_OUTPUT_LENGTH));
    if (isWaiting) return;

    this.send(() => {
      const { toolCallId, status, content } = toolCallOf(taskId, {
        ...item,
        text: this.output.get(item.id) ?? "",
      });
      this.output.delete(item.id);
      return [{ sessionUpdate: "tool_call_update", toolCallId, status, content }];
    });
  }
}
