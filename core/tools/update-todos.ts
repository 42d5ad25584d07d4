import { z } from "zod";
import type { Todo } from "../../protocol/events.ts";
import type { History } from "../agent/history.ts";
import { defineTool, type Tool, text } from "./tool.ts";

const MARKS: Record<Todo["status"], string> = { pending: "[ ]", in_progress: "[>]", completed: "[x]" };

const input = z.object({
  todos: z
    .array(
      z.object({
        text: z.string().trim().min(1).max(300),
        status: z.enum(["pending", "in_progress", "completed"]).default("pending"),
      }),
    )
    .max(50),
});

export function todosText(todos: readonly Todo[]): string {
  return ["Your plan:", ...todos.map((todo) => `${MARKS[todo.status]} ${todo.text}`)].join("\n");
}

export function updateTodos(history: History): Tool<z.infer<typeof input>> {
  const progress = (todos: Todo[]) =>
    `${todos.filter(({ status }) => status === "completed").length} of ${todos.length} done`;

  return defineTool({
    name: "update_todos",
    deferred: "show your plan for long work",
    description:
      "Keep the plan that the user sees. Send the whole list each time, as you start or finish a step. [] clears it.",
    input,
    access: () => ({ kind: "none" }),
    subject: ({ todos }) => todos.find(({ status }) => status === "in_progress")?.text ?? progress(todos),
    async run({ todos }) {
      history.add([{ type: "todos", todos }], { type: "todos.updated", todos });
      return text(todos.length > 0 ? `The plan is updated: ${progress(todos)}.` : "The plan is cleared.");
    },
  });
}
