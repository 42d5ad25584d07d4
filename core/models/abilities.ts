import type { ModelConfig } from "../config/schema.ts";

export const IMAGE_LEFT_OUT = "[An image is left out: this model takes only text.]";

export function seesImages(config: ModelConfig): boolean {
  return config.capabilities?.includes("image_input") ?? true;
}

/** Which parts of a prompt to mark for a vendor that caches only what is marked. */
export function cachedParts(
  config: ModelConfig,
  byDefault: boolean,
): { system: boolean; conversation: boolean } {
  const all = config.defaultCompletionOptions?.promptCaching ?? byDefault;
  return {
    system: config.cacheBehavior?.cacheSystemMessage ?? all,
    conversation: config.cacheBehavior?.cacheConversation ?? all,
  };
}

export function configuredWindow(config: ModelConfig): number | undefined {
  return config.contextLength ?? config.defaultCompletionOptions?.contextLength;
}
