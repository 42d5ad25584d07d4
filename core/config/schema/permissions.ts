import { z } from "zod";
import { parseRule } from "../../permissions/rule.ts";
import { Count, choice, listOf, Name, unquote } from "./fields.ts";

const rule = () =>
  z.string().superRefine((text, context) => {
    const parsed = parseRule(text);
    if ("fault" in parsed) context.addIssue({ code: "custom", message: parsed.fault });
  });

export const PermissionsConfig = z.object({
  level: choice(["ask", "auto"]).default("ask"),
  allow: listOf(rule),
  ask: listOf(rule),
  deny: listOf(rule),
});
export type PermissionsConfig = z.infer<typeof PermissionsConfig>;

export const sandboxConfig = () =>
  z.object({
    network: z.boolean().default(false),
    /** Folders beyond the workspace. */
    writable: z.array(Name).default([]),
  });

export function limitsConfig() {
  const amount = z.preprocess(unquote, z.number().positive()).optional();
  const limits = z.object({ steps: Count.optional(), seconds: amount, cost: amount }).default({});
  return z.object({ turn: limits, task: limits });
}
