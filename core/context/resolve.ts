import type { ContextItem } from "../../protocol/items.ts";
import { UserError } from "../errors.ts";
import { redact } from "../redact.ts";
import type { ContextProvider, ContextScope } from "./provider.ts";

/** About 25,000 tokens. */
const MAX_ITEM_CHARACTERS = 100_000;
const MAX_TOTAL_CHARACTERS = 300_000;
const MAX_ITEMS = 50;
const MAX_LABEL_LENGTH = 200;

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

/** The items that fit in one message, and then one that names the others. */
export function withinTotal(items: ContextItem[]): ContextItem[] {
  let size = 0;
  const kept = items.slice(0, MAX_ITEMS).filter(({ content }) => {
    size += content.length;
    return size <= MAX_TOTAL_CHARACTERS;
  });
  if (kept.length === items.length) return items;

  const names = items.slice(kept.length, kept.length + MAX_ITEMS).map(({ name }) => name);
  const content = `These did not fit, and are not attached:\n${names.join("\n")}`;
  return [...kept, { name: `${items.length - kept.length} left out`, content }];
}

/** The one path from any provider to a message. */
export async function resolveContext(
  provider: ContextProvider,
  input: string | undefined,
  scope: ContextScope,
  secrets: readonly string[],
): Promise<ContextItem[]> {
  if (provider.kind !== "normal" && !input) {
    const needed = provider.kind === "query" ? "a query" : "a choice";
    throw new UserError("usage", `@${provider.name} needs ${needed}, as in @${provider.name}:"…".`);
  }
  const items = await (provider.kind === "normal"
    ? provider.resolve(scope)
    : provider.resolve(input ?? "", scope));
  const label = (text: string): string => redact(text, secrets).slice(0, MAX_LABEL_LENGTH).toWellFormed();
  return withinTotal(
    items.map(({ name, description, content, ...place }) =>
      bound({
        ...place,
        name: label(name),
        description: description && label(description),
        content: redact(content, secrets),
      }),
    ),
  );
}
