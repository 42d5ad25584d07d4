import { z } from "zod";
import type { ContextConfig } from "../config/schema/context.ts";
import { isLoopback } from "../net/proxy.ts";
import { requestJson } from "../web/request-json.ts";
import { Address, parseParams } from "./params.ts";
import type { ContextProvider } from "./provider.ts";

const Params = z.object({
  url: Address,
  headers: z.record(z.string(), z.string()).optional(),
  options: z.unknown().optional(),
});
const Item = z.object({ name: z.string().nullish(), description: z.string().nullish(), content: z.string() });
const Reply = z.preprocess((reply) => [reply].flat(), z.array(Item));

/** One for each entry of the config, as a user may have several servers. */
export function httpProvider({ name: entryName, params }: ContextConfig): ContextProvider {
  const textOf = (key: string) => (typeof params[key] === "string" ? params[key] : undefined);
  const label = textOf("title") ?? entryName;
  const title = textOf("displayTitle") ?? label ?? "HTTP";

  return {
    name: label?.replace(/[^\w-]+/g, "-") || "http",
    title,
    description: textOf("description") ?? "What your own server answers to a query",
    kind: "query",
    bare: (message) => message,

    async resolve(query, { workspace, fullInput, openFetch, signal }) {
      const { url: address, headers, options = {} } = parseParams("http", params, Params);
      const url = new URL(address);
      const workspacePath = isLoopback(url) ? workspace.root : undefined;
      const json = { query, fullInput: fullInput || query, options, workspacePath };

      const items = await requestJson(url, Reply, { fetch: await openFetch(), signal, headers, json });
      return items.map(({ name, description, content }) => ({
        name: name ?? title,
        description: description ?? undefined,
        content,
      }));
    },
  };
}
