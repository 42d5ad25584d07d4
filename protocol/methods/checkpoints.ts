import { z } from "zod";
import { FileDiff } from "../items.ts";
import { method, Nothing, taskId } from "./method.ts";

const point = z
  .int()
  .min(0)
  .describe("An item's id, or a checkpoint's: the moment before it. 0 is the start.");
const path = z.string().min(1);
const range = { taskId, from: point.default(0), to: point.optional() };

export const OnConflict = z.enum(["report", "keep", "overwrite"]).meta({
  id: "OnConflict",
  description:
    "For a file whose lines others changed too. With `keep` it stays, and the next undo goes past it.",
});
export type OnConflict = z.infer<typeof OnConflict>;

const onConflict = OnConflict.default("report");
const restoring = {
  taskId,
  preview: z.boolean().default(false).describe("Only says what it would do."),
  onConflict,
};

const Checkpoint = z
  .object({
    id: z.int(),
    kind: z.enum(["edit", "command", "restore"]),
    label: z.string(),
    files: z.int(),
    createdAt: z.number(),
  })
  .meta({ id: "Checkpoint", description: "The moment before a step that changed files." });
export type Checkpoint = z.infer<typeof Checkpoint>;

const RestoredFile = z
  .object({
    path,
    action: z
      .enum(["create", "modify", "delete", "conflict", "lost", "failed"])
      .describe("The last three change nothing."),
    reason: z.string().optional(),
    diff: FileDiff.optional().describe("For a conflict, what overwriting would do."),
  })
  .meta({ id: "RestoredFile" });
export type RestoredFile = z.infer<typeof RestoredFile>;

const Restored = z
  .object({ files: z.array(RestoredFile), conversation: z.boolean() })
  .meta({ id: "Restored" });
export type Restored = z.infer<typeof Restored>;

const counted = { added: z.int(), removed: z.int(), kept: z.boolean() };
const ReviewHunk = z
  .object({ id: z.string(), patch: z.string(), firstLine: z.int(), lastLine: z.int(), ...counted })
  .meta({ id: "ReviewHunk", description: "Its lines are counted in the later side, from 1." });
export type ReviewHunk = z.infer<typeof ReviewHunk>;

const ReviewFile = z
  .object({
    path,
    change: FileDiff.shape.change,
    ...counted,
    hunks: z.array(ReviewHunk),
    note: z.string().optional(),
  })
  .meta({ id: "ReviewFile" });
export type ReviewFile = z.infer<typeof ReviewFile>;

const Review = z.object({
  files: z.array(ReviewFile),
  omitted: z.int().describe("Files past the first 500."),
});
export type Review = z.infer<typeof Review>;

const Sides = z
  .object({ path, before: z.string().nullable(), after: z.string().nullable() })
  .meta({ id: "Sides" });

export const checkpointMethods = {
  "checkpoint/list": method(
    "A task's checkpoints, oldest first.",
    { taskId },
    z.object({
      checkpoints: z.array(Checkpoint),
      changedFiles: z.int(),
      canUndo: z.boolean(),
      canRedo: z.boolean(),
    }),
  ),
  "checkpoint/restore": method(
    "Takes out what the task did from a point on. The conversation can go back to a user's message or a restore.",
    { ...restoring, checkpoint: point, what: z.enum(["files", "conversation", "both"]) },
    Restored,
  ),
  "checkpoint/undo": method(
    "Takes out the file changes of the last turn that has any left.",
    restoring,
    Restored,
  ),
  "checkpoint/redo": method("Takes back the last undo, restore or revert.", restoring, Restored),
  "checkpoint/latest": method(
    "The tasks that an undo and a redo in the session's workspace would be about.",
    {},
    z.object({ undo: z.string().optional(), redo: z.string().optional() }),
  ),
  "review/read": method(
    "What a task changed between two points. Without `to`, in the files as they are.",
    range,
    Review,
  ),
  "review/file": method("Both sides of one file of `review/read`, in full.", { ...range, path }, Sides),
  "review/keep": method(
    "Marks a hunk, a file or everything as looked at.",
    { taskId, path: path.optional(), hunk: z.string().optional() },
    Nothing,
  ),
  "review/revert": method(
    "Takes out one hunk, or all that the task did to a file.",
    { taskId, path, hunk: z.string().optional(), onConflict },
    Restored,
  ),
  "approval/read": method(
    "Both sides of a change that waits for approval.",
    { taskId, approvalId: z.string() },
    Sides,
  ),
  "approval/revise": method(
    "Replaces the text that a waiting change would give its file. If it is allowed, the model is told the difference.",
    { taskId, approvalId: z.string(), text: z.string() },
    Nothing,
  ),
  "file/saved": method(
    "The user saved a file, so a command that is running did not change it.",
    { path },
    Nothing,
  ),
};
