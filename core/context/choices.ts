import type { ContextChoice } from "../../protocol/methods/context.ts";

/** For a short list: the choices that hold every word of the query, in their own order. */
export function matchingChoices(
  choices: readonly ContextChoice[],
  query: string,
  limit: number,
): ContextChoice[] {
  const words = query.toLowerCase().split(/\s+/);
  const matches = ({ id, title, description = "" }: ContextChoice): boolean => {
    const text = `${id} ${title} ${description}`.toLowerCase();
    return words.every((word) => text.includes(word));
  };
  return choices.filter(matches).slice(0, limit);
}
