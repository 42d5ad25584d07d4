import type { Message, UserMessage } from "../../models/model.ts";
import { newsText, type Told } from "../news.ts";
import { attachmentsOf, clipped, fitted } from "./shorten.ts";
import { bytesOf } from "./size.ts";

const REQUESTS_SHARE = 0.35;
const ATTACHMENTS_SHARE = 0.3;

const OPENING =
  "This task has outgrown your window, so its earlier steps were replaced by notes. " +
  "Read a file again before you rely on its text.";

/** The one message that stands for `old`. It is one, since some chat templates refuse two in a row. */
export function summaryMessage(
  old: readonly Message[],
  notes: string,
  told: Told,
  room: number,
): UserMessage {
  const all = old.flatMap((message) => (message.role === "user" ? (message.requests ?? []) : []));
  const requests = requestsThatFit(all, room * REQUESTS_SHARE);
  const unread = fitted(unreadMessages(old), room * ATTACHMENTS_SHARE).filter((each) => each.role === "user");
  const images = unread.flatMap((message) => message.images ?? []);
  const state = Object.values(told).filter(Boolean);

  const parts = [
    OPENING,
    "The user's messages, oldest first:",
    ...requests.map((request) => `<user_message>\n${request}\n</user_message>`),
    ...unread.map((message) => clipped(attachmentsOf(message).trim(), room * ATTACHMENTS_SHARE)),
    `<notes>\n${notes}\n</notes>`,
    // The messages that first said this are gone, and it is said again only when it changes.
    state.length > 0 ? newsText(state) : "",
  ];
  const text = parts.filter(Boolean).join("\n\n");
  return { role: "user", text, requests, summary: true, ...(images.length > 0 && { images }) };
}

function unreadMessages(old: readonly Message[]): Message[] {
  const unread = old.slice(old.findLastIndex(({ role }) => role !== "user") + 1);
  return unread.filter((message) => message.role === "user" && !message.summary);
}

/** The latest whatever its size; then the first, then the newest. Any that are left out live on in the notes. */
function requestsThatFit(requests: string[], size: number): string[] {
  const last = requests.length - 1;
  const byWorth = new Set([last, 0, ...[...requests.keys()].reverse()]);
  const kept = new Set<number>();
  let left = size;
  for (const at of byWorth) {
    const cost = bytesOf(requests[at] ?? "") + 32;
    // The task itself may be long, and is worth more than a share.
    const fits = at === last || cost <= left + (at === 0 ? size : 0);
    if (!fits) continue;
    kept.add(at);
    if (at !== last) left -= cost;
  }
  return requests.filter((_, at) => kept.has(at));
}
