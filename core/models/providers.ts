import type { ModelConfig } from "../config/schema.ts";
import type { Model } from "./model.ts";

export interface ProviderContext {
  /** Named in advice, and the base of relative paths. */
  configPath: string;
  /** To mask in whatever a server says. */
  secrets: readonly string[];
}

/** Makes a model that tries each request once, and throws `TransientError` where another try may help. */
export type Provider = (config: ModelConfig, context: ProviderContext) => Promise<Model>;

/** By the `wire` of a preset. Loaded on first use, so that an unused provider costs nothing. */
export const providers = new Map<string, () => Promise<Provider>>([
  ["chat", async () => (await import("./openai-chat/provider.ts")).openAiChat],
  ["openai", async () => (await import("./openai-chat/provider.ts")).openAiChat],
]);
