import { z } from "zod";
import type { Turn } from "../agent/extension.ts";
import { titleOf } from "../agent/user-message.ts";
import type { Core } from "../core.ts";
import { ToolError } from "../errors.ts";
import { randomId } from "../random-id.ts";
import { redact } from "../redact.ts";
import { defineTool, type Tool, text } from "./tool.ts";
import { todosText } from "./update-todos.ts";

const input = z.object({ context: z.string().trim().min(1).max(50_000) });

/** The new task waits with its first message in the queue. Only a client starts it, so none ever runs unseen. */
export function newTask({ task, history, config }: Turn, core: Core): Tool<z.infer<typeof input>> {
  return defineTool({
    name: "new_task",
    deferred: "hand over to a fresh task",
    description:
      "End this task and hand the work to a fresh one, which knows only `context`. Start it with a one-line title; " +
      "then give the user's goal and wishes, what is done, the files that matter and the next steps.",
    input,
    access: () => ({ kind: "none" }),
    subject: ({ context }) => headline(context),
    async run({ context }) {
      const { view } = task.log;
      if (view.turn?.handedTo) throw new ToolError("This turn has already handed over.");

      const { workspaceRoots, mode, model } = view.task;
      const plan = history.todos.length > 0 ? [todosText(history.todos)] : [];
      const parts = [
        "Carry on from this summary, which the agent of an earlier task wrote.",
        context,
        ...plan,
      ];
      const message = { messageId: randomId(), text: redact(parts.join("\n\n"), config.secrets) };

      const next = core.tasks.create({ workspaceRoots, mode, model });
      next.log.emit({ type: "task.updated", title: headline(redact(context, config.secrets)) });
      next.log.emit({ type: "message.queued", message });
      core.tasks.release(next.id);
      core.broadcast("task/listChanged", { taskId: next.id, deleted: false });

      task.log.emit({ type: "task.handedOver", to: next.id });
      return text(`Handed over to task ${next.id}.`);
    },
  });
}

function headline(context: string): string {
  return titleOf({
    text:
      context
        .replace(/^#+\s*/, "")
        .split("\n", 1)
        .join("") || "Handed over",
  });
}
