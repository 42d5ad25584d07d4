import type { Event, TaskView } from "../../protocol/events.ts";
import type { Item, NoticeItem } from "../../protocol/items.ts";
import type { TaskLog } from "./task-log.ts";

/** No real item has this id. */
const UNSHOWN = -1;

/**
 * The parent's log as a subagent may use it. Its tool calls become items of the parent's task, so approvals, diffs
 * and checkpoints need to know nothing of subagents. Its words, and all that its model is told, stay out.
 */
export function subagentLog(parent: TaskLog, parentId: number | undefined): TaskLog {
  const own = {
    get view(): TaskView {
      return { ...parent.view, queue: [] };
    },

    start: (item: Item) =>
      item.type === "tool" ? parent.start({ ...item, parentId }) : { ...item, id: UNSHOWN },

    emit(event: Event): void {
      const itemId = "item" in event ? event.item.id : "itemId" in event ? event.itemId : undefined;
      if (itemId === UNSHOWN) return;
      // What it costs is the task's cost, but its window is its own.
      parent.emit(event.type === "usage.updated" ? { ...event, window: undefined } : event);
    },

    record(): void {},

    notice(level: NoticeItem["level"], text: string): void {
      if (level !== "info") parent.notice(level, `Subagent: ${text}`);
    },
  };
  return Object.setPrototypeOf(own, parent);
}
