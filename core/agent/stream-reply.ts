import type { Item } from "../../protocol/items.ts";
import type { Finish, Model, ModelRequest } from "../models/model.ts";
import { describeRetry } from "../models/retry.ts";
import type { History } from "./history.ts";
import type { TaskLog } from "./task-log.ts";
import { usageEvent } from "./usage.ts";

type StreamedItem = Extract<Item, { type: "message" | "reasoning" }>;

/** Shows one reply as it streams, and adds it to the history. */
export async function streamReply(
  model: Model,
  request: ModelRequest,
  { log, history }: { log: TaskLog; history: History },
  signal: AbortSignal,
): Promise<Finish> {
  // Items stay open until the reply is whole, because a retry voids all of them.
  const open = new OpenItems(log);
  try {
    for await (const event of model.stream(request, signal)) {
      switch (event.type) {
        case "text":
          open.append("message", event.text);
          break;
        case "reasoning":
          open.append("reasoning", event.text);
          break;
        case "waiting":
          log.notice("info", `Still waiting for ${model.name} after ${event.seconds} s.`);
          break;
        case "retry":
          open.discard();
          log.notice("warning", describeRetry(event));
          break;
        case "finish": {
          const { message } = event;
          const said = message.parts.some((part) => part.type === "tool-call" || part.type === "text");
          history.add(
            said ? [{ type: "message", message }] : [],
            usageEvent(log.view, event, model.contextLength),
          );
          open.complete();
          return event;
        }
      }
    }
    throw new Error(`The stream of ${model.name} ended without a finish.`);
  } catch (error) {
    if (!signal.aborted) throw error;

    // The user saw this much and may refer to it, so the model must remember it too.
    const text = open.text();
    if (text) {
      history.add([
        { type: "message", message: { role: "assistant", vendor: "", parts: [{ type: "text", text }] } },
      ]);
    }
    open.complete();
    throw error;
  }
}

class OpenItems {
  private items: StreamedItem[] = [];
  /** Many models send a blank line before a tool call. It makes no item unless words follow. */
  private blank = "";

  constructor(private readonly log: TaskLog) {}

  append(type: StreamedItem["type"], delta: string): void {
    let item = this.items.at(-1);
    let text = delta;
    if (item?.type !== type) {
      this.blank += delta;
      if (delta.trim() === "") return;
      text = this.blank;
      this.blank = "";
      item = { ...this.log.start<StreamedItem>({ type, text: "" }) };
      this.items.push(item);
    }
    item.text += text;
    this.log.emit({ type: "item.delta", itemId: item.id, text });
  }

  text(): string {
    return this.items.flatMap(({ type, text }) => (type === "message" ? [text] : [])).join("");
  }

  complete(): void {
    for (const item of this.items.splice(0)) this.log.emit({ type: "item.completed", item });
  }

  discard(): void {
    this.blank = "";
    for (const { id } of this.items.splice(0)) this.log.emit({ type: "item.discarded", itemId: id });
  }
}
