import { z } from "zod";
import { method, taskId } from "./method.ts";

export const compactionMethods = {
  "task/compact": method(
    "Summarises what the model sees of a task: as a turn of its own, or at the next step of a running one.",
    { taskId, focus: z.string().max(2000).optional().describe("What the summary must keep above all.") },
    z.object({ turnId: z.string() }),
  ),
};
