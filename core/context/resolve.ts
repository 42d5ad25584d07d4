import type { ContextItem } from "../../protocol/items.ts";
import { UserError } from "../errors.ts";
import { redact } from "../redact.ts";
import type { ContextProvider, ContextScope } from "./provider.ts";

/** About 25,000 tokens. */
const MAX_ITEM_CHARACTERS = 100_000;

function bound(item: ContextItem): ContextItem {
  const { content, name, description = name } = item;
  if (content.length <= MAX_ITEM_CHARACTERS) return item;

  const lineEnd = content.lastIndexOf("\n", MAX_ITEM_CHARACTERS);
  const kept = content
    .slice(0, lineEnd > MAX_ITEM_CHARACTERS / 2 ? lineEnd : MAX_ITEM_CHARACTERS)
    .toWellFormed();
  return {
    ...item,
    name: `${name} (start)`,
    description: `${description}: too long, so only its start is attached`,
    content: `${kept}\n[Cut here. ${content.length - kept.length} more characters are not attached.]`,
  };
}

/** The one path from any provider to a message. */
export async function resolveContext(
  provider: ContextProvider,
  input: string | undefined,
  scope: ContextScope,
  secrets: readonly string[],
): Promise<ContextItem[]> {
  if (provider.kind !== "normal" && !input) {
    throw new UserError(
      "usage",
      `input: @${provider.name} needs ${provider.kind === "query" ? "a query" : "a choice"}.`,
    );
  }
  const items = await (provider.kind === "normal"
    ? provider.resolve(scope)
    : provider.resolve(input ?? "", scope));
  return items.map((item) => bound({ ...item, content: redact(item.content, secrets) }));
}
