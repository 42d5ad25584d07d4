import { z } from "zod";
import { Name, Strings } from "./fields.ts";

const oneOrMore = () => z.union([z.string().transform((one) => [one]), Strings]);

export const ruleConfig = () => {
  const rule = z.object({
    name: z.string().optional(),
    rule: z.string(),
    description: z.string().optional(),
    globs: oneOrMore().optional(),
    regex: oneOrMore().optional(),
    alwaysApply: z.boolean().optional(),
    invokable: z.boolean().optional(),
  });
  return z.preprocess((value) => (typeof value === "string" ? { rule: value } : value), rule);
};
export type RuleConfig = z.infer<ReturnType<typeof ruleConfig>>;

export const promptConfig = () =>
  z.object({
    name: Name.describe("Typed after a slash."),
    description: z.string().optional(),
    prompt: z.string().default("").describe("Empty for a command that only picks a model or context."),
    model: Name.optional(),
    context: oneOrMore().optional().describe("Context providers to attach."),
  });
export type PromptConfig = z.infer<ReturnType<typeof promptConfig>>;

export const hooksConfig = () =>
  z.object({ timeout: z.number().positive().max(3600).optional().describe("Seconds. The default is 30.") });
