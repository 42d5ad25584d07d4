import { z } from "zod";
import { ContextItem, FileDiff, Image, Item, ItemId, Mode } from "./items.ts";

export const Usage = z
  .object({
    input: z.number().describe("Prompt tokens, with those read from or written to the cache."),
    output: z.number(),
    cacheRead: z.number(),
    cacheWrite: z.number(),
    cost: z.number().nullable().describe("US dollars, or null when a price is unknown."),
  })
  .meta({ id: "Usage" });
export type Usage = z.infer<typeof Usage>;

export const TurnStatus = z.enum(["done", "cancelled", "failed", "limit"]).meta({ id: "TurnStatus" });
export type TurnStatus = z.infer<typeof TurnStatus>;

export const TaskInfo = z
  .object({
    id: z.string(),
    title: z.string(),
    workspaceRoots: z.array(z.string()),
    mode: Mode,
    model: z.string().optional().describe("The model chosen for it. Without one, the config decides."),
    status: z.enum(["new", "running", ...TurnStatus.options]).describe("How its last turn stands."),
    live: z.boolean().optional().describe("In `task/list`: a running core has it open."),
    waiting: z.boolean().optional().describe("In `task/list`: an approval or a question is open."),
    usage: Usage,
    createdAt: z.number().describe("Milliseconds since 1970."),
    updatedAt: z.number(),
  })
  .meta({ id: "TaskInfo" });
export type TaskInfo = z.infer<typeof TaskInfo>;

export const Decision = z.enum(["allow", "always", "deny"]).meta({ id: "Decision" });
export type Decision = z.infer<typeof Decision>;

export const Approval = z
  .object({
    approvalId: z.string(),
    itemId: ItemId,
    tool: z.string(),
    subject: z.string().describe("The whole command, or the path."),
    reason: z.string().describe("Why the user is asked."),
    diff: FileDiff.optional(),
    rules: z.array(z.string()).describe('What "always" would allow. Empty when it is not on offer.'),
  })
  .meta({ id: "Approval" });
export type Approval = z.infer<typeof Approval>;

export const Question = z
  .object({ questionId: z.string(), itemId: ItemId, question: z.string(), options: z.array(z.string()) })
  .meta({ id: "Question" });
export type Question = z.infer<typeof Question>;

export const UserInput = z.object({
  text: z.string(),
  context: z.array(ContextItem).optional(),
  images: z.array(Image).optional(),
  prompt: z
    .string()
    .optional()
    .describe("What the model reads in place of `text`. The core sets it for a `/` command."),
});
export type UserInput = z.infer<typeof UserInput>;

export const QueuedMessage = UserInput.extend({ messageId: z.string() }).meta({ id: "QueuedMessage" });
export type QueuedMessage = z.infer<typeof QueuedMessage>;

export const Todo = z
  .object({ text: z.string(), status: z.enum(["pending", "in_progress", "completed"]) })
  .meta({ id: "Todo" });
export type Todo = z.infer<typeof Todo>;

export const ContextWindow = z
  .object({ used: z.number(), size: z.number().optional() })
  .meta({ id: "ContextWindow", description: "How full the model's window is, in tokens." });

function event<Type extends string, Shape extends z.ZodRawShape>(type: Type, doc: string, shape: Shape) {
  return z.object({ type: z.literal(type), ...shape }).describe(doc);
}

export const Event = z
  .discriminatedUnion("type", [
    event("turn.started", "A turn began.", { turnId: z.string(), model: z.string() }),
    event("turn.completed", "The agent stopped. Items, approvals and questions still open are void.", {
      turnId: z.string(),
      status: TurnStatus,
      error: z.string().optional().describe("Why it failed, or which limit it reached."),
    }),
    event("item.started", "An item began. Sent again when its details change.", { item: Item }),
    event("item.delta", "More text for an open item.", { itemId: ItemId, text: z.string() }),
    event("item.completed", "The whole item, already stored. It replaces what was streamed.", { item: Item }),
    event("item.discarded", "An open item is void, because its request failed.", { itemId: ItemId }),
    event("approval.requested", "A tool call waits for `approval/answer`.", Approval.shape),
    event("approval.resolved", "An approval was answered, or the turn was cancelled.", {
      approvalId: z.string(),
      decision: Decision,
    }),
    event("question.asked", "The model waits for `question/answer`.", Question.shape),
    event("question.resolved", "A question was answered or dropped.", { questionId: z.string() }),
    event("message.queued", "A message will reach the model before its next step.", {
      message: QueuedMessage,
    }),
    event("message.dequeued", "A queued message was delivered or withdrawn.", { messageId: z.string() }),
    event("usage.updated", "Totals after a request to the model.", {
      turn: Usage,
      task: Usage,
      window: ContextWindow.optional(),
    }),
    event("task.rewound", "The conversation is again as it was just before `to`.", {
      to: z.int(),
      reread: z.boolean().describe("Items that an earlier rewind hid are back. Get them with `task/read`."),
    }),
    event("todos.updated", "The agent's plan, whole.", { todos: z.array(Todo) }),
    event("task.handedOver", "The work goes on in the task `to`, which waits for `turn/continue`.", {
      to: z.string(),
    }),
    event("task.updated", "The title, mode or model changed.", {
      title: z.string().optional(),
      mode: Mode.optional(),
      model: z.string().optional(),
    }),
  ])
  .meta({ id: "Event" });
export type Event = z.infer<typeof Event>;

export const TaskEvent = z
  .object({
    taskId: z.string(),
    seq: z.int().describe("Rises with each event. A replay skips the deltas of finished items."),
    event: Event,
  })
  .meta({ id: "TaskEvent" });
export type TaskEvent = z.infer<typeof TaskEvent>;

export const TaskView = z
  .object({
    seq: z.int().describe("The last event that this view includes."),
    task: TaskInfo,
    items: z.array(Item),
    hasOlder: z.boolean().describe("Whether `task/read` has items before the first of these."),
    open: z.array(ItemId).describe("Items that have started and not completed."),
    turn: z
      .object({
        turnId: z.string(),
        model: z.string(),
        usage: Usage.optional(),
        error: z.string().optional(),
        handedTo: z.string().optional().describe("The task in which the work goes on."),
      })
      .optional()
      .describe("The running turn, or else the last one."),
    window: ContextWindow.optional(),
    todos: z.array(Todo).optional(),
    approvals: z.array(Approval),
    questions: z.array(Question),
    queue: z.array(QueuedMessage),
  })
  .meta({ id: "TaskView", description: "All that a client shows of a task." });
export type TaskView = z.infer<typeof TaskView>;
