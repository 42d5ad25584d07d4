import { z } from "zod";
import { method, Nothing, taskId } from "./method.ts";

export const RuleInfo = z
  .object({
    id: z.string(),
    kind: z.enum(["rule", "workflow", "skill"]),
    scope: z.enum(["global", "workspace"]),
    name: z.string(),
    path: z.string().optional().describe("A rule from the config has none."),
    description: z.string().optional(),
    when: z.string().describe("When it applies, in words."),
    enabled: z.boolean(),
    active: z.string().optional().describe("Why the model has its text, if it does."),
    problem: z.string().optional(),
  })
  .meta({ id: "RuleInfo" });
export type RuleInfo = z.infer<typeof RuleInfo>;

export const ruleMethods = {
  "rule/list": method(
    "The rules, workflows and skills, and which are active in a task or would be in a new one.",
    { taskId: taskId.optional() },
    z.object({ rules: z.array(RuleInfo) }),
  ),
  "rule/switch": method(
    "Switches one on or off. Its file is not changed.",
    { id: z.string(), enabled: z.boolean() },
    Nothing,
  ),
};
