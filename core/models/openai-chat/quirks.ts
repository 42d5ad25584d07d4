import type { ModelConfig } from "../../config/schema.ts";
import { cachedParts } from "../abilities.ts";
import { isAzure } from "../addresses.ts";
import type { JsonObject } from "../json.ts";
import { presetAt } from "../presets.ts";
import { effortOf } from "../reasoning.ts";

/** Where one vendor's chat completions differ from the rest. */
export interface Quirks {
  /** Fields of the body. */
  settings: JsonObject;
  /** Mistral wants call ids of nine characters, and a reply between a tool's result and the user's next words. */
  isMistral: boolean;
  /** The vendor refuses a past call without `reasoning_content`, even one that another model made. */
  needsThoughts: boolean;
  /** Claude behind a gateway caches only what is marked. */
  cache: { system: boolean; conversation: boolean };
}

export function quirksOf(config: ModelConfig): Quirks {
  const vendor = presetAt(config.apiBase)?.id ?? (config.provider === "openai" ? "" : config.provider);
  const { maxTokens, reasoningBudgetTokens } = config.defaultCompletionOptions ?? {};
  // OpenAI's reasoning models refuse the older name, and many other servers know only that one.
  const isOpenAi = vendor === "openai" || (isAzure(config) && /^(gpt-[5-9]|o\d)/.test(config.model));
  const isClaude = config.model.includes("claude");

  return {
    settings: {
      [isOpenAi ? "max_completion_tokens" : "max_tokens"]: maxTokens,
      // Mistral refuses a field that it does not know, and reports usage unasked.
      ...(vendor === "mistral" && { stream_options: undefined }),
      ...reasoningFields(vendor, config, reasoningBudgetTokens),
    },
    isMistral: vendor === "mistral" || /(mi|code|dev|magi|mini)stral/i.test(config.model),
    needsThoughts: vendor === "deepseek" || vendor === "moonshot",
    cache: cachedParts(config, isClaude && (vendor === "openrouter" || vendor === "litellm")),
  };
}

function reasoningFields(vendor: string, config: ModelConfig, budget: number | undefined): JsonObject {
  const effort = effortOf(config);
  if (!effort) return {};
  const isOn = effort !== "none";
  const named = config.defaultCompletionOptions?.reasoningEffort;

  // These always think: K2.7 refuses to be switched off, and K3 has levels in place of the switch.
  if (vendor === "moonshot" && config.model.startsWith("kimi-k2.7")) return {};
  if (vendor === "moonshot" && config.model.startsWith("kimi-k3"))
    return { reasoning_effort: isOn ? named : "low" };

  switch (vendor) {
    case "openrouter":
      return {
        reasoning: isOn && budget ? { max_tokens: budget } : { effort: effort === "max" ? "xhigh" : effort },
      };
    case "deepseek":
    case "moonshot":
    case "zai":
      return {
        thinking: { type: isOn ? "enabled" : "disabled" },
        reasoning_effort: isOn ? named : undefined,
      };
    case "alibaba":
      return { enable_thinking: isOn, thinking_budget: isOn ? budget : undefined };
    case "llama.cpp":
    case "vllm":
      return { chat_template_kwargs: { enable_thinking: isOn }, reasoning_effort: isOn ? named : undefined };
    default:
      // Models that cannot think refuse the field, so "reasoning: false" alone sends nothing.
      return { reasoning_effort: isOn ? effort : named && effort };
  }
}
