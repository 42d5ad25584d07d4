import type { UserInput } from "../../protocol/events.ts";
import type { ContextItem } from "../../protocol/items.ts";
import type { UserMessage } from "../models/model.ts";
import { redact } from "../redact.ts";
import { newsText } from "./news.ts";

const MAX_TITLE_LENGTH = 80;

/** News rides in the user's message where there is one, since some chat templates refuse two in a row. */
export function userMessage(
  { text, prompt = text, context = [], images }: UserInput,
  news: string[],
): UserMessage {
  const parts = [...(news.length > 0 ? [newsText(news)] : []), ...context.map(attachment), prompt];
  return { role: "user", text: parts.filter(Boolean).join("\n\n"), ...(images?.length ? { images } : {}) };
}

/** What is stored and shown of a message holds no more of a key than the model gets. */
export function withoutSecrets(input: UserInput, secrets: readonly string[]): UserInput {
  return {
    ...input,
    text: redact(input.text, secrets),
    prompt: input.prompt && redact(input.prompt, secrets),
    context: input.context?.map((item) => ({ ...item, content: redact(item.content, secrets) })),
  };
}

function attachment({ name, path, startLine, endLine, content }: ContextItem): string {
  const lines = startLine ? ` lines="${startLine}-${endLine ?? startLine}"` : "";
  return `<attachment name=${JSON.stringify(path ?? name)}${lines}>\n${content}\n</attachment>`;
}

export function titleOf({ text, context }: UserInput): string {
  const words = text
    .trim()
    .slice(0, 4 * MAX_TITLE_LENGTH)
    .replace(/\s+/g, " ");
  const characters = [...(words || context?.[0]?.name || "Image")];
  if (characters.length <= MAX_TITLE_LENGTH) return characters.join("");
  return `${characters.slice(0, MAX_TITLE_LENGTH - 1).join("")}…`;
}
