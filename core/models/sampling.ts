import type { ModelConfig } from "../config/schema.ts";
import type { JsonObject } from "./json.ts";

/** The sampling settings, under the names that chat completions and Ollama share. */
export function samplingFields({ defaultCompletionOptions: options = {} }: ModelConfig): JsonObject {
  return {
    temperature: options.temperature,
    top_p: options.topP,
    top_k: options.topK,
    min_p: options.minP,
    presence_penalty: options.presencePenalty,
    frequency_penalty: options.frequencyPenalty,
    stop: options.stop,
  };
}
