import { z } from "zod";
import type { Parent } from "../agent/subagent.ts";
import { titleOf } from "../agent/user-message.ts";
import { defineTool, type Tool } from "./tool.ts";

const input = z.object({ prompt: z.string().trim().min(1) });

export function subagent(parent: () => Parent): Tool<z.infer<typeof input>> {
  return defineTool({
    name: "subagent",
    deferred: "give a job to an agent with its own context",
    description:
      "Give a job to another agent, which has your tools and returns only its report. It has not seen this " +
      "conversation, so say all that it needs and what to report. Calls in one step run at once: give each its own files.",
    input,
    parallel: true,
    // Each of its own calls is judged as if the parent had made it.
    access: () => ({ kind: "none" }),
    subject: ({ prompt }) => titleOf({ text: prompt }),
    run: async ({ prompt }, { itemId }) =>
      (await import("../agent/subagent.ts")).runSubagent(parent(), prompt, itemId),
  });
}
