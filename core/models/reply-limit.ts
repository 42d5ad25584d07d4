import { UserError } from "../errors.ts";

const MAX_CHARACTERS = 4_000_000;
const MAX_CALLS = 512;

/** Stops a model that will never end. */
export function checkReplySize(characters: number, calls: number): void {
  if (characters <= MAX_CHARACTERS && calls <= MAX_CALLS) return;
  throw new UserError(
    "model",
    `The model's reply ran past 4 million characters or ${MAX_CALLS} tool calls, so it was stopped. ` +
      "Try again, or set defaultCompletionOptions.maxTokens for this model.",
  );
}
