import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { ErrorCode, ResultSchema } from "@modelcontextprotocol/sdk/types.js";
import { type Catalog, type ListName, listed } from "../catalog.ts";
import { explain } from "./explain.ts";

const MAX_LISTED = 5000;
const MAX_PAGES = 200;

const LISTS = {
  tools: { method: "tools/list", capability: "tools", timeout: 60_000 },
  resources: { method: "resources/list", capability: "resources", timeout: 10_000 },
  resourceTemplates: { method: "resources/templates/list", capability: "resources", timeout: 10_000 },
  prompts: { method: "prompts/list", capability: "prompts", timeout: 10_000 },
} as const;

type Log = (text: string) => void;

/** Asks for every list. A server that fails to list its resources or prompts still has its tools. */
export async function readCatalog(client: Client, last: Catalog, log: Log): Promise<Catalog> {
  const lesser = <Name extends ListName>(name: Name) =>
    readList(client, name, log).catch((error) => {
      if (error?.code !== ErrorCode.MethodNotFound) log(`${LISTS[name].method}: ${explain(error)}`);
      return last[name];
    });
  const [tools, resources, resourceTemplates, prompts] = await Promise.all([
    readList(client, "tools", log),
    lesser("resources"),
    lesser("resourceTemplates"),
    lesser("prompts"),
  ]);
  return { instructions: client.getInstructions() ?? "", tools, resources, resourceTemplates, prompts };
}

async function readList<Name extends ListName>(client: Client, name: Name, log: Log): Promise<Catalog[Name]> {
  const { method, capability, timeout } = LISTS[name];
  if (!client.getServerCapabilities()?.[capability]) return [];

  const found: unknown[] = [];
  const cursors = new Set<string | undefined>();
  let cursor: string | undefined;
  while (!cursors.has(cursor) && cursors.size < MAX_PAGES && found.length < MAX_LISTED) {
    cursors.add(cursor);
    const page = await client.request({ method, params: { cursor } }, ResultSchema, { timeout });
    const items = page[name];
    for (const item of Array.isArray(items) ? items.slice(0, MAX_LISTED - found.length) : []) {
      const { data } = listed[name].safeParse(item);
      // Such a tool can be called only through the protocol's experimental tasks.
      if (data && item.execution?.taskSupport !== "required") found.push(data);
      else log(`Left out of ${name}: ${JSON.stringify(item?.name ?? item)}`);
    }
    cursor = typeof page.nextCursor === "string" && page.nextCursor ? page.nextCursor : undefined;
  }
  return found as Catalog[Name];
}
