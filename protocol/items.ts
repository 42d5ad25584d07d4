import { z } from "zod";

export const Mode = z.enum(["plan", "act"]).meta({ id: "Mode" });
export type Mode = z.infer<typeof Mode>;

export const Image = z
  .object({
    mediaType: z.enum(["image/png", "image/jpeg", "image/gif", "image/webp"]),
    data: z.string().min(1).describe("Base64."),
  })
  .meta({ id: "Image" });
export type Image = z.infer<typeof Image>;

export const ContextItem = z
  .object({
    name: z.string(),
    description: z.string().optional(),
    content: z.string(),
    path: z.string().optional().describe("The file that it comes from, if any."),
    startLine: z.int().min(1).optional(),
    endLine: z.int().min(1).optional(),
  })
  .meta({ id: "ContextItem", description: "Material that the user attaches to a message." });
export type ContextItem = z.infer<typeof ContextItem>;

export const FileDiff = z
  .object({
    path: z.string(),
    change: z.enum(["create", "modify", "delete"]),
    patch: z.string().describe("Unified hunks, from the first `@@` line on. A very long one is cut."),
    added: z.int(),
    removed: z.int(),
  })
  .meta({ id: "FileDiff" });
export type FileDiff = z.infer<typeof FileDiff>;

export const ItemId = z.int().describe("The `seq` at which the item started, so ids give the order.");

const UserItem = z.object({
  type: z.literal("user"),
  id: ItemId,
  text: z.string(),
  context: z.array(ContextItem).optional(),
  images: z.array(Image).optional(),
});

const MessageItem = z.object({ type: z.literal("message"), id: ItemId, text: z.string() });

const ReasoningItem = z.object({ type: z.literal("reasoning"), id: ItemId, text: z.string() });

const ToolItem = z.object({
  type: z.literal("tool"),
  id: ItemId,
  name: z.string(),
  subject: z.string().describe("What it acts on, in one line: a path, a command, a pattern."),
  input: z.record(z.string(), z.unknown()),
  status: z.enum(["running", "done", "failed", "denied", "cancelled"]),
  text: z.string().describe("Live output while it runs; then what the model was told."),
  path: z.string().optional().describe("The file or folder that it acts on."),
  diff: FileDiff.optional(),
  images: z.array(Image).optional(),
  parentId: ItemId.optional().describe("The `subagent` call of which this is a step."),
  exitCode: z.int().optional(),
  commandId: z.int().optional().describe("Names a command that is, or was, running."),
});
export type ToolItem = z.infer<typeof ToolItem>;

const NoticeItem = z.object({
  type: z.literal("notice"),
  id: ItemId,
  level: z.enum(["info", "warning", "error"]),
  text: z.string(),
});
export type NoticeItem = z.infer<typeof NoticeItem>;

export const Item = z
  .discriminatedUnion("type", [UserItem, MessageItem, ReasoningItem, ToolItem, NoticeItem])
  .meta({ id: "Item", description: "One thing in a turn. Deltas add to its `text`." });
export type Item = z.infer<typeof Item>;
