import { z } from "zod";
import { Amount, Count, Strings } from "./fields.ts";

export const autocompleteOptions = () =>
  z.object({
    disable: z.boolean().optional(),
    debounceDelay: Amount.optional().describe("Milliseconds."),
    modelTimeout: Amount.optional().describe("Milliseconds."),
    maxPromptTokens: Count.optional(),
    template: z.string().optional(),
    disableInFiles: Strings.optional(),
  });
export type AutocompleteOptions = z.infer<ReturnType<typeof autocompleteOptions>>;

export const completionConfig = () =>
  z.object({
    enabled: z.boolean().optional(),
    disabledLanguages: Strings.optional().describe('As the editor names them, such as "markdown".'),
  });
