import { getModelCapabilities } from "@ai-sdk/anthropic/internal";
import type { ModelConfig } from "../../config/schema.ts";
import type { Message } from "../model.ts";
import { type Effort, effortOf } from "../reasoning.ts";
import type { PromptRules } from "./prompt.ts";

/** Room for a large file. The model's own maximum would be set aside from its window and from rate limits. */
const DEFAULT_OUTPUT = 32_000;
const UNKNOWN_MODEL_OUTPUT = 8192;
const MIN_BUDGET = 1024;
const BUDGETS = { minimal: MIN_BUDGET, low: 4096, medium: 8192, high: 16_384, xhigh: 24_576, max: 31_000 };

export interface ClaudeSettings {
  /** Without the budget, which the packages add. */
  maxOutputTokens: number;
  /** For models that choose their own amount of thinking. */
  reasoning: Effort | undefined;
  /** For older ones. */
  budgetTokens?: number;
}

/** Claude's limits and thinking, which are the same at Anthropic, Bedrock and Vertex. */
export function claudeSettings(
  config: ModelConfig,
  messages: readonly Message[],
  isOwn: PromptRules["isOwn"],
): ClaudeSettings {
  const model = getModelCapabilities(config.model);
  const options = config.defaultCompletionOptions ?? {};
  const isClaude = model.isKnownModel || /claude/i.test(config.model);
  const wanted =
    options.maxTokens ?? (isClaude ? Math.min(DEFAULT_OUTPUT, model.maxOutputTokens) : UNKNOWN_MODEL_OUTPUT);
  const effort = effortOf(config);
  if (model.supportsAdaptiveThinking) return { maxOutputTokens: wanted, reasoning: effort };

  // With a budget, a run of tool calls must open with Claude's own signed thinking. Another model's has none.
  const answered = messages.findLastIndex(
    (message) => message.role === "assistant" && !message.parts.some(({ type }) => type === "tool-call"),
  );
  const opening = messages.slice(answered + 1).find((message) => message.role === "assistant");
  const mayThink = !opening || (isOwn(opening) && opening.parts[0]?.type === "reasoning");
  if (!effort || effort === "none" || !mayThink) return { maxOutputTokens: wanted, reasoning: undefined };

  const ceiling = model.isKnownModel ? model.maxOutputTokens : Number.POSITIVE_INFINITY;
  const asked = options.reasoningBudgetTokens ?? BUDGETS[effort];
  const budgetTokens = Math.max(MIN_BUDGET, Math.min(asked, ceiling - MIN_BUDGET));
  return { maxOutputTokens: Math.min(wanted, ceiling - budgetTokens), reasoning: undefined, budgetTokens };
}
