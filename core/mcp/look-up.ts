import { messageOf } from "../errors.ts";
import type { Server } from "./server.ts";

const MAX_IN_FULL = 8;
const MAX_NAMED = 300;
const MAX_RESOURCES = 30;
const MAX_TEXT_LENGTH = 2000;

/** What `find_mcp_tools` answers: the best matches with their schemas, and the rest by name. */
export async function lookUp(
  servers: readonly Server[],
  query: string,
  signal: AbortSignal,
): Promise<string> {
  const words = query
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean)
    .slice(0, 20);
  const score = (name: string, description: string): number => {
    const [inName, inText] = [name.toLowerCase(), description.toLowerCase()];
    if (inName === query.trim().toLowerCase()) return 1000;
    const hits = words.reduce(
      (sum, word) => sum + (inName.includes(word) ? 3 : Number(inText.includes(word))),
      0,
    );
    return words.length === 0 ? 1 : hits;
  };
  const ranked = <Item extends { name: string; description: string }>(items: Item[]): Item[] =>
    items
      .map((item) => ({ item, points: score(item.name, item.description) }))
      .filter(({ points }) => points > 0)
      .sort((a, b) => b.points - a.points)
      .map(({ item }) => item);

  const sections = servers.map(async (server) => {
    try {
      // One whose tools are known need not keep the search waiting.
      if (server.catalog.tools.length === 0) await server.ready(signal);
    } catch (error) {
      signal.throwIfAborted();
      return messageOf(error);
    }

    const { instructions, resources, resourceTemplates } = server.catalog;
    const matches = ranked(server.tools);
    const full = words.length > 0 || matches.length <= MAX_IN_FULL ? matches.slice(0, MAX_IN_FULL) : [];
    const others = matches.length > 0 ? matches.slice(full.length) : server.tools;
    const found = ranked([
      ...resources,
      ...resourceTemplates.map((each) => ({ ...each, uri: each.uriTemplate })),
    ]);

    return [
      `# ${server.name}`,
      matches.length > 0 && instructions.slice(0, MAX_TEXT_LENGTH),
      ...full.map(
        ({ name, description, inputSchema: { $schema: _, ...schema } }) =>
          `## ${name}\n${description.slice(0, MAX_TEXT_LENGTH)}\nArguments: ${JSON.stringify(schema)}`,
      ),
      matches.length === 0 && "No tool matches.",
      others.length > 0 &&
        `${others.length} tools to look up by name: ${others
          .slice(0, MAX_NAMED)
          .map(({ name }) => name)
          .join(", ")}`,
      ...found
        .slice(0, MAX_RESOURCES)
        .map(({ uri, name, description }) => `Resource ${uri}: ${(description || name).slice(0, 200)}`),
      found.length > MAX_RESOURCES && `${found.length - MAX_RESOURCES} more resources match.`,
    ]
      .filter(Boolean)
      .join("\n");
  });
  return (await Promise.all(sections)).join("\n\n").toWellFormed();
}
