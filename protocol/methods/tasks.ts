import { z } from "zod";
import { TaskInfo, TaskView } from "../events.ts";
import { ItemId, Mode } from "../items.ts";
import { method, Nothing, taskId } from "./method.ts";

export const taskMethods = {
  "task/create": method(
    "Makes a task in the session's workspace, and subscribes the caller.",
    {
      mode: Mode.optional(),
      model: z.string().optional(),
      id: z
        .string()
        .regex(/^[0-9a-f]{12,32}$/)
        .optional()
        .describe("Random hex digits, from a client that must name the task before it is needed."),
    },
    z.object({ taskId: z.string() }),
  ),
  "task/list": method(
    "Stored tasks, the most recently changed first.",
    {
      query: z.string().max(1000).optional().describe("Text to find in titles and messages."),
      workspaceOnly: z.boolean().optional().describe("Only tasks of the session's first root."),
      limit: z.int().min(1).max(1000).default(50),
      cursor: z.string().optional().describe("The `nextCursor` of the page before."),
    },
    z.object({ tasks: z.array(TaskInfo), nextCursor: z.string().optional() }),
  ),
  "task/read": method(
    "A task with its last items. To follow it, subscribe with the view's `seq`.",
    {
      taskId,
      limit: z.int().min(1).max(1000).default(100),
      before: ItemId.optional().describe("Gives the items before this one."),
    },
    TaskView,
  ),
  "task/subscribe": method(
    "Replays the events after `afterSeq`, answers, and then follows the task.",
    { taskId, afterSeq: z.int().min(0).default(0) },
    Nothing,
  ),
  "task/unsubscribe": method("Stops following a task. Its turn goes on.", { taskId }, Nothing),
  "task/update": method(
    "Renames a task, or changes its mode or model. A running turn follows at its next step.",
    {
      taskId,
      title: z.string().trim().min(1).max(200).optional(),
      mode: Mode.optional(),
      model: z.string().min(1).optional(),
    },
    Nothing,
  ),
  "task/delete": method("Stops a task and deletes it for good.", { taskId }, Nothing),
  "task/export": method(
    "The whole conversation as Markdown.",
    { taskId },
    z.object({ markdown: z.string() }),
  ),
};
