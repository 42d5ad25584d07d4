import { OpenAIResponsesLanguageModel } from "@ai-sdk/openai/internal";
import { endpointFor, wireName } from "../addresses.ts";
import { asObject, asText } from "../json.ts";
import type { Provider } from "../providers.ts";
import { effortOf } from "../reasoning.ts";
import { sdkModel } from "./sdk-model.ts";
import { sdkFetch } from "./transport.ts";

/** OpenAI's Responses API, at OpenAI, Azure or any other server that has it. */
export const responses: Provider = async (config, context) => {
  const endpoint = await endpointFor(config, context, "responses");
  const effort = effortOf(config);
  const thinks = effort !== undefined && effort !== "none";

  return sdkModel(endpoint, {
    wire: "responses",
    language: new OpenAIResponsesLanguageModel(config.model, {
      provider: "openai.responses",
      requestModelId: wireName(config),
      url: () => endpoint.url.href,
      headers: () => ({}),
      fetch: sdkFetch(endpoint),
    }),
    // Open models show their thinking itself, where OpenAI's show a summary.
    translate(event) {
      const { type, item_id, delta } = asObject(event) ?? {};
      if (type !== "response.reasoning_text.delta") return undefined;
      return { type: "reasoning-delta", id: `${item_id}:0`, delta: asText(delta) };
    },
    options: ({ system, messages: [first] }) => ({
      includeRawChunks: true,
      providerOptions: {
        openai: {
          // Nothing stays with the vendor. Thoughts come back encrypted, and go out again with the history.
          store: false,
          // Only when asked for, because summaries are refused to accounts that OpenAI has not verified.
          reasoningSummary: thinks ? "auto" : undefined,
          forceReasoning: thinks || undefined,
          // Sends the requests of one task to the machine that has them cached.
          promptCacheKey: Bun.hash(system + (first?.role === "user" ? first.text : "")).toString(36),
        },
      },
    }),
  });
};
