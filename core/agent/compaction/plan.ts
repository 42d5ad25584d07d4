import type { Message } from "../../models/model.ts";
import { fitted, withoutOutput } from "./shorten.ts";
import { bytesOf, sizeOf, totalSize } from "./size.ts";

// Shares of the room. A compaction empties the vendor's cache, so each must buy many steps.
const RECENT = 0.2;
const UNREAD = 0.45;
const ENOUGH = 0.6;
/** A summary would hardly be shorter than this. */
const NOT_WORTH_A_SUMMARY = 0.25;
const MOST = 0.85;
const HOPELESS = 1.25;

export type Plan =
  | { type: "shorten"; messages: Message[] }
  /** `recent` is empty or starts with a reply, so no call is parted from its result. */
  | { type: "summarise"; old: Message[]; recent: Message[] };

/** The gentlest way to bring messages well inside `room`. */
export function planCompaction(messages: readonly Message[], room: number, mustSummarise: boolean): Plan {
  // Nothing is given up for a message that could not be sent even so.
  const last = messages.at(-1);
  if (last?.role === "user" && bytesOf(last.requests?.at(-1) ?? "") > room * HOPELESS)
    return { type: "shorten", messages: [...messages] };

  const split = recentStart(messages, room);
  const old = messages.slice(0, split);
  const recent = messages.slice(split);

  if (!mustSummarise) {
    const pruned = old.map(withoutOutput);
    const size = totalSize(pruned);
    if (size + totalSize(recent) <= room * ENOUGH)
      return { type: "shorten", messages: [...pruned, ...recent] };

    // It is the newest step or message that is too large, and not the past.
    const past = totalSize(pruned.slice(0, messages.findLastIndex(isReply) + 1));
    const shortened = fitted([...pruned, ...recent], room * MOST);
    if (messages.length === 1 || (past <= room * NOT_WORTH_A_SUMMARY && totalSize(shortened) <= room * MOST))
      return { type: "shorten", messages: shortened };
  }

  const kept = fitted(recent, room * UNREAD);
  if (totalSize(kept) <= room * ENOUGH) return { type: "summarise", old, recent: kept };
  return { type: "summarise", old: [...messages], recent: [] };
}

function isReply({ role }: Message): boolean {
  return role === "assistant";
}

/** The last step stays, since the model has not read its results, unless the reply itself is too large. */
function recentStart(messages: readonly Message[], room: number): number {
  let start = messages.length;
  let size = 0;
  for (let at = messages.length - 1; at >= 0; at--) {
    const message = messages[at] as Message;
    size += sizeOf(message);
    if (!isReply(message)) continue;

    const stays = start === messages.length ? sizeOf(message) <= room * UNREAD : size <= room * RECENT;
    if (!stays) break;
    start = at;
  }
  return start;
}
