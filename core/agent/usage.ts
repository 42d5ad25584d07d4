import type { Event, TaskView, Usage } from "../../protocol/events.ts";
import type { Finish } from "../models/model.ts";

export const NO_USAGE: Usage = { input: 0, output: 0, cacheRead: 0, cacheWrite: 0, cost: 0 };

function withReply(total: Usage, { tokens, cost }: Finish): Usage {
  return {
    input: total.input + (tokens?.input ?? 0),
    output: total.output + (tokens?.output ?? 0),
    cacheRead: total.cacheRead + (tokens?.cacheRead ?? 0),
    cacheWrite: total.cacheWrite + (tokens?.cacheWrite ?? 0),
    // One unknown price makes the sum unknown. It must never read as free.
    cost: total.cost === null || cost === undefined ? null : total.cost + cost,
  };
}

export function usageEvent(view: TaskView, finish: Finish, contextLength: number | undefined): Event {
  return {
    type: "usage.updated",
    turn: withReply(view.turn?.usage ?? NO_USAGE, finish),
    task: withReply(view.task.usage, finish),
    window: finish.tokens && { used: finish.tokens.input + finish.tokens.output, size: contextLength },
  };
}
