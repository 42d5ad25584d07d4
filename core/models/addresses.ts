import type { ModelConfig } from "../config/schema.ts";
import { UserError } from "../errors.ts";
import { bearer, below, type Endpoint, makeEndpoint } from "./http/endpoint.ts";
import { presetAt, presetOf } from "./presets.ts";
import type { ProviderContext } from "./providers.ts";
import { cloudSetting } from "./settle.ts";

/** The endpoint for one of a server's routes, such as `chat/completions` or `models`, with its kind of key. */
export function endpointFor(config: ModelConfig, context: ProviderContext, route: string): Promise<Endpoint> {
  if (!config.apiBase) {
    const where = `${context.configPath}: model "${config.name}"`;
    throw new UserError("config", `${where} has no "apiBase". Add the address of its server.`);
  }
  // People paste the address of a request as often as that of the server.
  const base = new URL(config.apiBase);
  base.pathname = base.pathname.replace(
    /(\/(chat\/completions|responses|messages|embeddings|rerank))?\/*$/,
    "",
  );

  const { apiKey } = config;
  const keyIn = (name: string) => (apiKey ? { [name]: apiKey } : {});
  const at = (url: URL, headers: Record<string, string>) => makeEndpoint(url, headers, config, context);

  if (isAzure(config)) return at(azureAddress(config, base, route), keyIn("api-key"));
  switch (presetOf(config.provider)?.wire) {
    case "anthropic":
      if (!base.pathname.endsWith("/v1")) base.pathname = below(base, "v1").pathname;
      return at(below(base, route), { ...keyIn("x-api-key"), "anthropic-version": "2023-06-01" });
    case "gemini":
      return at(below(base, route), keyIn("x-goog-api-key"));
    case "ollama":
      base.pathname = base.pathname.replace(/\/(v1|api)$/, "");
      return at(below(base, route), bearer(apiKey));
    default:
      return at(below(base, route), bearer(apiKey));
  }
}

export function isAzure(config: ModelConfig): boolean {
  return config.provider === "azure" || (cloudSetting(config, "apiType")?.startsWith("azure") ?? false);
}

/** Only the Responses API carries a model's thinking from one step to the next, but few other servers have it. */
export function usesResponses(config: ModelConfig): boolean {
  if (config.useResponsesApi !== undefined) return config.useResponsesApi;
  const url = URL.parse(config.apiBase ?? "");
  if (/\/responses\/?$/.test(url?.pathname ?? "")) return true;
  if (!isAzure(config)) return presetAt(url ?? undefined)?.id === "openai";
  const hasOpenAiRoutes =
    !cloudSetting(config, "apiVersion") && !/deployments|api-version/.test(url?.href ?? "");
  return hasOpenAiRoutes && /^(gpt-[5-9]|o[3-9])|codex/.test(config.model);
}

/** The name that requests carry. Azure knows a model by the name of its deployment. */
export function wireName(config: ModelConfig): string {
  return (isAzure(config) ? cloudSetting(config, "deployment") : undefined) ?? config.model;
}

/** With an `apiVersion`, Azure has a route for each deployment. Without one, it has OpenAI's routes. */
function azureAddress(config: ModelConfig, base: URL, route: string): URL {
  const version = cloudSetting(config, "apiVersion") ?? base.searchParams.get("api-version");
  const isWhole = /\/(v1|deployments\/[^/]+)$/.test(base.pathname);
  if (version && !base.pathname.endsWith("/v1")) base.searchParams.set("api-version", version);
  if (isWhole || cloudSetting(config, "apiType") === "azure-foundry") return below(base, route);

  base.pathname = base.pathname.replace(/\/openai$/, "");
  if (!version) return below(base, `openai/v1/${route}`);
  if (route === "responses" || route === "models") return below(base, `openai/${route}`);
  return below(base, `openai/deployments/${encodeURIComponent(wireName(config))}/${route}`);
}
