import { z } from "zod";
import { UserError } from "../errors.ts";
import type { DownloadOptions } from "../web/download.ts";
import { requestJson } from "../web/request-json.ts";
import { Address, paramsOf } from "./params.ts";
import type { ContextProvider } from "./provider.ts";

const n = z.int().min(1).max(20).default(6);
const Params = z.discriminatedUnion(
  "service",
  [
    z.object({ service: z.literal("searxng"), apiBase: Address, n }),
    z.object({
      service: z.literal("brave"),
      apiKey: z.string(),
      apiBase: Address.default("https://api.search.brave.com/res/v1/web"),
      n,
    }),
  ],
  { error: 'name a search service: "brave" with an apiKey, or "searxng" with an apiBase' },
);

const Results = z.array(
  z.object({
    title: z.string(),
    url: z.string(),
    content: z.string().nullish(),
    description: z.string().nullish(),
  }),
);

async function ask(params: z.infer<typeof Params>, query: string, options: DownloadOptions) {
  const url = new URL(`${params.apiBase.replace(/(\/search)?\/*$/, "")}/search`);
  if (params.service === "searxng") {
    url.search = new URLSearchParams({ q: query, format: "json" }).toString();
    const advice = { 403: "Add json to search.formats in its settings.yml." };
    return (await requestJson(url, z.object({ results: Results }), { ...options, advice })).results;
  }

  // Brave takes at most 50 words and 400 characters.
  const q = query.split(/\s+/, 50).join(" ").slice(0, 400);
  url.search = new URLSearchParams({ q, count: String(params.n), text_decorations: "false" }).toString();
  const reply = await requestJson(url, z.object({ web: z.object({ results: Results }).nullish() }), {
    ...options,
    headers: { "x-subscription-token": params.apiKey },
    advice: { 401: "Check the apiKey.", 422: "Check the apiKey.", 429: "The plan's limit is reached." },
  });
  return reply.web?.results ?? [];
}

export const web: ContextProvider = {
  name: "web",
  title: "Web search",
  description: "The results of a search on the web",
  kind: "query",
  bare: (message) => message,

  async resolve(query, { config, openFetch, signal }) {
    const params = paramsOf("web", config, Params);
    const results = await ask(params, query, { fetch: await openFetch(), signal });
    if (results.length === 0) throw new UserError("notFound", "The search found nothing. Try other words.");

    const entries = results
      .slice(0, params.n)
      .map(({ title, url, content, description }) =>
        `${title}\n${url}\n${content ?? description ?? ""}`.trim(),
      );
    return [{ name: `Web: ${query}`, content: entries.join("\n\n") }];
  },
};
