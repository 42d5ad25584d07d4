import type { ModelConfig } from "../config/schema.ts";

export type Effort = NonNullable<NonNullable<ModelConfig["defaultCompletionOptions"]>["reasoningEffort"]>;

/** How hard the config asks a model to think. Undefined leaves it to the vendor. */
export function effortOf({ defaultCompletionOptions: options = {} }: ModelConfig): Effort | undefined {
  if (options.reasoning === false) return "none";
  return (
    options.reasoningEffort ?? (options.reasoning || options.reasoningBudgetTokens ? "medium" : undefined)
  );
}
