import { z } from "zod";
import { Decision, UserInput } from "../events.ts";
import { method, Nothing, taskId } from "./method.ts";

const limit = z.number().positive().optional();
export const Limits = z
  .object({ steps: z.int().positive().optional(), seconds: limit, cost: limit })
  .meta({ id: "Limits", description: "Requests to the model, working time, and US dollars." });
export type Limits = z.infer<typeof Limits>;

export const TurnOptions = z.object({
  permissions: z.enum(["ask", "auto"]).optional().describe("Overrides the config's level for this turn."),
  yes: z.boolean().optional().describe("Allows all that would ask. Deny rules and plan mode still hold."),
  limits: Limits.optional().describe("Overrides the config's limits for this turn."),
});
export type TurnOptions = z.infer<typeof TurnOptions>;

export const turnMethods = {
  "turn/start": method(
    "Sends a message. During a turn it is queued, and the running turn's id comes back.",
    { taskId, ...UserInput.shape, ...TurnOptions.shape },
    z.object({ turnId: z.string(), queued: z.boolean() }),
  ),
  "turn/continue": method(
    "Goes on with no new message, after a failure, a cancel or a limit.",
    { taskId, ...TurnOptions.shape },
    z.object({ turnId: z.string() }),
  ),
  "turn/cancel": method(
    "Stops the running turn, if any. Queued messages wait for the next one.",
    { taskId },
    Nothing,
  ),
  "turn/dequeue": method("Withdraws a queued message.", { taskId, messageId: z.string() }, Nothing),
  "approval/answer": method(
    "Answers an approval. The first answer wins; a later one gets `accepted: false`.",
    {
      taskId,
      approvalId: z.string(),
      decision: Decision,
      reason: z.string().optional(),
    },
    z.object({ accepted: z.boolean() }),
  ),
  "question/answer": method(
    "Answers a question. Without `answer`, the model is told to use its own judgement.",
    { taskId, questionId: z.string(), answer: z.string().optional() },
    z.object({ accepted: z.boolean() }),
  ),
};
