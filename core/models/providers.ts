import type { ModelConfig } from "../config/schema.ts";
import { usesResponses } from "./addresses.ts";
import type { Model } from "./model.ts";
import type { FindModelHost } from "./vscode/model-host.ts";

export interface ProviderContext {
  /** Named in advice, and the base of relative paths. */
  configPath: string;
  /** To mask in whatever a server says. */
  secrets: readonly string[];
  modelHost?: FindModelHost;
  /** What servers have refused in earlier turns. */
  refusals?: Set<string>;
}

/** Makes a model that tries each request once, and throws `TransientError` where another try may help. */
export type Provider = (
  config: ModelConfig,
  context: ProviderContext,
  opening: AbortSignal,
) => Promise<Model>;

/** By the `wire` of a preset. Loaded on first use, so that an unused provider costs nothing. */
export const providers = new Map<string, () => Promise<Provider>>([
  ["chat", async () => (await import("./openai-chat/provider.ts")).openAiChat],
  ["openai", async () => openAi],
  ["azure", async () => openAi],
  ["anthropic", async () => (await import("./sdk/anthropic.ts")).anthropic],
  ["gemini", async () => (await import("./sdk/gemini.ts")).gemini],
  ["vertex", async () => (await import("./sdk/vertex.ts")).vertex],
  ["bedrock", async () => (await import("./sdk/bedrock.ts")).bedrock],
  ["vscode", async () => (await import("./vscode/provider.ts")).vscodeModel],
  ["ollama", async () => (await import("./ollama/provider.ts")).ollama],
  ["local", async () => (await import("./local/provider.ts")).localModel],
]);

async function openAi(config: ModelConfig, context: ProviderContext, opening: AbortSignal): Promise<Model> {
  if (usesResponses(config)) return (await import("./sdk/responses.ts")).responses(config, context, opening);
  return (await import("./openai-chat/provider.ts")).openAiChat(config, context, opening);
}
