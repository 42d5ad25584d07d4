import { z } from "zod";
import { ContextItem } from "../../protocol/items.ts";
import { ProvidedChoice, ProviderOffer, ToolOffer } from "../../protocol/methods/plugins.ts";

const Offer = z.object({
  tools: z.array(ToolOffer).max(200),
  commands: z.array(
    z.object({
      name: z.string().regex(/^[\w.:-]{1,64}$/, "use up to 64 letters, digits, _ and -"),
      description: z.string().default(""),
    }),
  ),
  providers: z.array(ProviderOffer),
  hooks: z.array(z.string()),
  hasRules: z.boolean(),
  /** What it registered, and Axle has no place for. */
  ignored: z.array(z.string()),
});
export type Offer = z.infer<typeof Offer>;

const HookAnswer = z.object({
  stop: z.boolean().optional(),
  skip: z.boolean().optional(),
  reason: z.string().optional(),
  input: z.record(z.string(), z.unknown()).optional(),
  result: z.object({ output: z.string(), isError: z.boolean().optional() }).optional(),
  appendContext: z.string().optional(),
  ignored: z.array(z.string()).optional(),
});
export type HookAnswer = z.infer<typeof HookAnswer>;

/** What a plugin's process answers to each request. All of it comes from the plugin's code, so it is checked. */
export const answers = {
  load: Offer,
  tool: z.string(),
  hook: HookAnswer,
  rules: z.string(),
  command: z.object({ reply: z.string().optional(), submitPrompt: z.string().optional() }),
  items: z.array(ContextItem.pick({ name: true, description: true, content: true })),
  choices: z.array(ProvidedChoice),
};
export type RequestName = keyof typeof answers;
export type Answer<Name extends RequestName> = z.infer<(typeof answers)[Name]>;
