import type { Message } from "../../models/model.ts";
import { todosText } from "../../tools/update-todos.ts";
import type { History } from "../history.ts";

const OPENING = "<news>\nThis still holds:\n";
const CLOSING = "\n</news>\n\n";

/** Puts the plan, and the rules that came as news, in front of a compacted history that has lost them. */
export function withStanding(messages: Message[], { standing, todos }: History): Message[] {
  const [first, ...rest] = messages;
  if (first?.role !== "user") return messages;

  const own = first.text.startsWith(OPENING)
    ? first.text.slice(first.text.indexOf(CLOSING) + CLOSING.length)
    : first.text;
  const kept = [own, ...rest.flatMap((message) => (message.role === "user" ? message.text : []))];
  const lost = [...standing.values()]
    .filter(({ text, inPrompt }) => !inPrompt && !kept.some((each) => each.includes(text)))
    .map(({ text }) => text);
  if (todos.length > 0) lost.push(todosText(todos));

  const text = lost.length > 0 ? OPENING + lost.join("\n") + CLOSING + own : own;
  return text === first.text ? messages : [{ ...first, text }, ...rest];
}
