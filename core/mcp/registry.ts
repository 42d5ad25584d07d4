import { z } from "zod";
import type { McpOffer } from "../../protocol/methods/mcp.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import { messageOf, UserError } from "../errors.ts";
import { fetchFor } from "../net/fetch.ts";
import { bodyOf } from "../web/download.ts";
import { Listing, offerOf } from "./offer.ts";

const PUBLIC_REGISTRY = "https://registry.modelcontextprotocol.io";
const TIME_LIMIT_MS = 20_000;
const MAX_MEGABYTES = 4;

const Page = z.object({
  servers: z.array(z.object({ server: z.unknown() })).nullable(),
  metadata: z.object({ nextCursor: z.string().nullish() }).nullish(),
});

export async function searchRegistry(
  loaded: LoadedConfig,
  { query, cursor }: { query: string; cursor?: string },
  signal: AbortSignal,
): Promise<{ offers: McpOffer[]; nextCursor?: string }> {
  const url = new URL(`${(loaded.config.mcpRegistry ?? PUBLIC_REGISTRY).replace(/\/+$/, "")}/v0.1/servers`);
  url.search = String(
    new URLSearchParams({ search: query.trim(), limit: "30", version: "latest", ...(cursor && { cursor }) }),
  );

  try {
    const fetch = await fetchFor(loaded);
    const response = await fetch(url, {
      signal: AbortSignal.any([signal, AbortSignal.timeout(TIME_LIMIT_MS)]),
    });
    if (!response.ok) throw new Error(`it answered HTTP ${response.status}.`);
    const page = Page.parse(JSON.parse(String(await bodyOf(response, MAX_MEGABYTES))));
    const listings = (page.servers ?? []).flatMap(({ server }) => Listing.safeParse(server).data ?? []);
    return { offers: listings.map(offerOf), nextCursor: page.metadata?.nextCursor || undefined };
  } catch (error) {
    const isOdd = error instanceof SyntaxError || error instanceof z.ZodError;
    const cause = isOdd
      ? 'its answer is not a list of servers. Check "mcpRegistry" in the config.'
      : messageOf(error);
    throw new UserError("server", `The MCP registry at ${url.host} cannot be searched: ${cause}`);
  }
}
