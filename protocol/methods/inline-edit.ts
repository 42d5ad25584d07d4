import { z } from "zod";
import { method } from "./method.ts";

const editId = z.string().min(1);
const instruction = z.string().min(1).max(100_000);
const line = z.int().min(1);

export const InlineHunk = z
  .object({
    id: z.string(),
    startLine: line,
    endLine: line,
    removed: z.array(line).describe("Old lines. They stay in the text until the hunk is accepted."),
    added: z.array(line),
  })
  .meta({ id: "InlineHunk" });
export type InlineHunk = z.infer<typeof InlineHunk>;

export const TextEdit = z
  .object({ start: z.int(), end: z.int(), text: z.string() })
  .meta({ id: "TextEdit", description: "Offsets count UTF-16 units." });
export type TextEdit = z.infer<typeof TextEdit>;

export const InlineEditView = z
  .object({
    revision: z.int(),
    edits: z
      .array(TextEdit)
      .describe("Against the text that was sent, in rising order. Make the last first."),
    state: z.enum(["streaming", "reviewing", "ended"]),
    hunks: z.array(InlineHunk).describe("Lines count from 1, in the text after `edits`."),
    waiting: z.array(line).describe("Lines that the model has yet to reach."),
    message: z.string().optional().describe("A failure or a warning, to show once."),
  })
  .meta({ id: "InlineEditView" });
export type InlineEditView = z.infer<typeof InlineEditView>;

export const InlineEditChanged = z.object({ editId });

export const inlineEditMethods = {
  "inlineEdit/start": method(
    "Begins to change an open document, by an `instruction` or by merging a block of `code`. Then call `inlineEdit/sync`.",
    {
      path: z.string().min(1).max(4096),
      text: z.string(),
      startLine: line.optional().describe("The first selected line, or the cursor's."),
      endLine: line.optional().describe("The last selected line. Leave it out when nothing is selected."),
      instruction: instruction.optional(),
      code: z.string().optional(),
      hunks: z
        .array(InlineHunk)
        .min(1)
        .optional()
        .describe("In place of both: opens an undecided edit again, from the last view of this very text."),
    },
    z.object({ editId }),
  ),
  "inlineEdit/sync": method(
    "What to show, given the document's text. Call it, one at a time, after `inlineEdit/changed`, after the user's typing, and to decide or refine.",
    {
      editId,
      text: z.string(),
      revision: z
        .int()
        .describe(
          "Of the last view whose edits were made; 0 at first. If the text changed before they could be, skip them and call again.",
        ),
      decision: z
        .enum(["accept", "reject"])
        .optional()
        .describe(
          "Send it once: the core remembers it. While the model writes, only a reject of all counts.",
        ),
      hunk: z.string().optional().describe("The hunk to decide. Without it, all are."),
      instruction: instruction.optional().describe("Refines what is proposed."),
    },
    InlineEditView,
  ),
  "inlineEdit/close": method(
    "Forgets an edit that has ended, or whose document was closed.",
    { editId },
    z.object({}),
  ),
};
