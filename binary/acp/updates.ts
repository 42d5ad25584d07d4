import type * as acp from "@agentclientprotocol/sdk";
import type { Client } from "../../protocol/client.ts";
import type { Event, TaskView, Todo } from "../../protocol/events.ts";
import type { Item } from "../../protocol/items.ts";
import { finishedToolCall, toolCallOf } from "./tool-call.ts";

const CHUNKS = {
  user: "user_message_chunk",
  message: "agent_message_chunk",
  reasoning: "agent_thought_chunk",
} as const;

function chunk(type: keyof typeof CHUNKS, text: string): acp.SessionUpdate {
  return { sessionUpdate: CHUNKS[type], content: { type: "text", text } };
}

const aside = (text: string): acp.SessionUpdate => chunk("message", `\n\n${text.replace(/^/gm, "> ")}\n\n`);

function plan(todos: Todo[]): acp.SessionUpdate {
  return {
    sessionUpdate: "plan",
    entries: todos.map(({ text, status }) => ({ content: text, status, priority: "medium" })),
  };
}

/** What an editor is told of one event. `view` includes it. `isOwn` says that this editor began the turn. */
export async function updatesFor(
  client: Client,
  event: Event,
  view: TaskView,
  isOwn: boolean,
): Promise<acp.SessionUpdate[]> {
  switch (event.type) {
    case "item.started":
      // Sent again when its details change. ACP lets a repeated id replace the call.
      return event.item.type === "tool"
        ? [{ sessionUpdate: "tool_call", ...toolCallOf(view.task.id, event.item) }]
        : [];

    case "item.delta": {
      const item = view.items.findLast(({ id }) => id === event.itemId);
      if (item?.type === "tool")
        return [{ sessionUpdate: "tool_call_update", ...toolCallOf(view.task.id, item) }];
      return item?.type === "message" || item?.type === "reasoning" ? [chunk(item.type, event.text)] : [];
    }

    case "item.completed": {
      const { item } = event;
      if (item.type === "tool") {
        return [
          { sessionUpdate: "tool_call_update", ...(await finishedToolCall(client, view.task.id, item)) },
        ];
      }
      // An error ends the editor's own prompt, which shows it.
      if (item.type === "notice") return isOwn && item.level === "error" ? [] : [aside(item.text)];
      return item.type === "user" && !isOwn ? [chunk("user", item.text)] : [];
    }

    case "question.asked": {
      const options = event.options.map((option, at) => `${at + 1}. ${option}`);
      return [chunk("message", ["", event.question, options.join("\n")].join("\n\n").trimEnd())];
    }

    case "usage.updated": {
      const { used, size } = event.window ?? {};
      const cost = event.task.cost === null ? undefined : { amount: event.task.cost, currency: "USD" };
      return used !== undefined && size ? [{ sessionUpdate: "usage_update", used, size, cost }] : [];
    }

    case "todos.updated":
      return [plan(event.todos)];

    case "task.updated":
      return [
        ...(event.title ? [{ sessionUpdate: "session_info_update", title: event.title } as const] : []),
        ...(event.mode ? [{ sessionUpdate: "current_mode_update", currentModeId: event.mode } as const] : []),
      ];

    default:
      return [];
  }
}

/** A whole task, for an editor that loads it. */
export async function itemUpdates(client: Client, view: TaskView): Promise<acp.SessionUpdate[]> {
  const updateOf = async (item: Item): Promise<acp.SessionUpdate> => {
    if (item.type === "tool")
      return { sessionUpdate: "tool_call", ...(await finishedToolCall(client, view.task.id, item)) };
    return item.type === "notice" ? aside(item.text) : chunk(item.type, item.text);
  };
  const updates: acp.SessionUpdate[] = [];
  for (const item of view.items) updates.push(await updateOf(item));
  return view.todos?.length ? [...updates, plan(view.todos)] : updates;
}
