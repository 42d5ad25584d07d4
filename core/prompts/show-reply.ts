import type { Item } from "../../protocol/items.ts";
import type { Task } from "../agent/task.ts";
import { randomId } from "../random-id.ts";

/** Shows a command that answered by itself. The model never hears of it, but clients see a whole turn. */
export function showReply(
  task: Task,
  typed: string,
  reply: string,
): Promise<{ turnId: string; queued: boolean }> {
  return task.between(async () => {
    const { log } = task;
    const running = log.view.task.status === "running" ? log.view.turn?.turnId : undefined;
    const turnId = running ?? randomId();
    if (!running) log.emit({ type: "turn.started", turnId, model: log.view.turn?.model ?? "" });
    for (const [type, text] of [
      ["user", typed],
      ["message", reply],
    ] as const) {
      const item = log.start<Extract<Item, { type: typeof type }>>({ type, text });
      log.emit({ type: "item.completed", item });
    }
    if (!running) log.emit({ type: "turn.completed", turnId, status: "done" });
    return { turnId, queued: false };
  });
}
