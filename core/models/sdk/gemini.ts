import { GoogleLanguageModel, getGoogleLanguageModelEntry } from "@ai-sdk/google/internal";
import { endpointFor } from "../addresses.ts";
import { newCallId } from "../call-ids.ts";
import type { Endpoint } from "../http/endpoint.ts";
import type { Model } from "../model.ts";
import type { Provider } from "../providers.ts";
import { effortOf } from "../reasoning.ts";
import { sdkModel } from "./sdk-model.ts";
import { sdkFetch } from "./transport.ts";

/** Google's Gemini API. It caches prompts by itself. */
export const gemini: Provider = async (config, context) => {
  const endpoint = await endpointFor(config, context, "");
  return geminiModel(endpoint, "google", sdkFetch(endpoint));
};

/** The endpoint's address is the one below which `models/…` lies. */
export function geminiModel(endpoint: Endpoint, service: "google" | "vertex", send: typeof fetch): Model {
  const { config, url } = endpoint;
  const effort = effortOf(config);
  const thinkingBudget =
    effort === "none" ? undefined : config.defaultCompletionOptions?.reasoningBudgetTokens;
  // A model that thinks anyway shows it only when asked, and one that cannot think refuses the question.
  const thinks = getGoogleLanguageModelEntry(config.model).capabilities.language.reasoning.support === true;
  const includeThoughts = effort ? effort !== "none" : thinks;

  return sdkModel(endpoint, {
    wire: "gemini",
    language: new GoogleLanguageModel(config.model, {
      provider: `${service}.chat`,
      baseURL: url.origin + url.pathname.replace(/\/$/, ""),
      headers: {},
      fetch: send,
      generateId: newCallId,
    }),
    options: () => ({
      // Gemini refuses a level and a budget together.
      reasoning: thinkingBudget ? undefined : effort,
      providerOptions: includeThoughts
        ? { [service]: { thinkingConfig: { includeThoughts, thinkingBudget } } }
        : {},
    }),
  });
}
