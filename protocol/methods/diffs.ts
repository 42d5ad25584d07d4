import { z } from "zod";
import { FileDiff } from "../items.ts";
import { method, Nothing, taskId } from "./method.ts";

const ChangeTexts = z.object({
  path: z.string(),
  before: z.string().nullable().describe("Null for a new file."),
  after: z.string().nullable().describe("Null for a deleted file."),
});
export type ChangeTexts = z.infer<typeof ChangeTexts>;

const Offered = ChangeTexts.extend({ after: z.string() });

/** Whole texts, for an editor's own diff view. */
export const diffMethods = {
  "diff/read": method(
    "A file before and after the change of a tool call, whether that was made or only proposed.",
    { taskId, itemId: z.int() },
    ChangeTexts.extend({
      proposed: z.boolean().describe("The change has not been made."),
      partial: z
        .boolean()
        .describe("The file has changed since, so the texts hold only the changed passages."),
    }),
  ),
  "code/propose": method(
    "Works out how a code block fits into a file, or into the editor's active one. It writes nothing.",
    { code: z.string(), path: z.string().optional() },
    Offered.extend({ diff: FileDiff, warning: z.string().optional().describe("To show beside the change.") }),
  ),
  "code/apply": method(
    "Makes a change from `code/propose`, provided that the file still is `before`.",
    Offered.shape,
    Nothing,
  ),
};
