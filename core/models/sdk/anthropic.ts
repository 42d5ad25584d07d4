import { AnthropicLanguageModel } from "@ai-sdk/anthropic/internal";
import { cachedParts } from "../abilities.ts";
import { endpointFor } from "../addresses.ts";
import type { Endpoint } from "../http/endpoint.ts";
import type { Model } from "../model.ts";
import type { Provider } from "../providers.ts";
import { claudeSettings } from "./claude.ts";
import { sdkModel } from "./sdk-model.ts";
import { sdkFetch } from "./transport.ts";

type Settings = ConstructorParameters<typeof AnthropicLanguageModel>[1];

/** Anthropic's Messages API. */
export const anthropic: Provider = async (config, context) =>
  messagesModel(await endpointFor(config, context, "messages"), {});

/** Built from the package's class, since its factory would take an address and a key from the environment. */
export function messagesModel(endpoint: Endpoint, settings: Partial<Settings>): Model {
  const { config, url } = endpoint;
  return sdkModel(endpoint, {
    wire: "anthropic",
    language: new AnthropicLanguageModel(config.model, {
      provider: "anthropic.messages",
      baseURL: url.origin,
      buildRequestUrl: () => url.href,
      headers: {},
      fetch: sdkFetch(endpoint),
      ...settings,
    }),
    cache: { ...cachedParts(config, true), mark: { anthropic: { cacheControl: { type: "ephemeral" } } } },
    options({ messages }, isOwn) {
      const { budgetTokens, ...shared } = claudeSettings(config, messages, isOwn);
      const thinking = budgetTokens ? { type: "enabled", budgetTokens } : undefined;
      return { ...shared, providerOptions: { anthropic: { thinking } } };
    },
  });
}
