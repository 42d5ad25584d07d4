import { z } from "zod";
import { method, Nothing } from "./method.ts";

const language = z
  .string()
  .max(100)
  .optional()
  .describe("The editor's id for it. The default goes by the extension.");

export const CompletionStatus = z
  .object({
    state: z.enum(["ready", "noModel", "off", "snoozed", "failing"]),
    model: z.string().optional(),
    error: z.string().optional().describe("Why the last request failed."),
    snoozedUntil: z.number().optional().describe("Milliseconds since 1970."),
    disabledLanguages: z.array(z.string()),
    language: z.string().optional().describe("Of the `path` that `completion/status` was given."),
  })
  .meta({ id: "CompletionStatus" });
export type CompletionStatus = z.infer<typeof CompletionStatus>;

export const AcceptRate = z.object({
  model: z.string(),
  language: z.string(),
  shown: z.int(),
  accepted: z.int(),
});
export type AcceptRate = z.infer<typeof AcceptRate>;

export const completionMethods = {
  "completion/inline": method(
    "Text to insert at the cursor, or null. Send one for each keystroke: a newer one ends the older with null.",
    {
      path: z.string().min(1).max(4096),
      text: z.string(),
      offset: z.int().describe("In UTF-16 units."),
      language,
      manual: z.boolean().optional().describe("The user asked for it, so there is no debounce."),
    },
    z.object({ text: z.string() }).nullable(),
  ),
  "completion/accepted": method("The user took the last suggestion, or a part of it.", {}, Nothing),
  "completion/status": method(
    "Whether completion works, and if not, why.",
    { path: z.string().max(4096).optional().describe("A file, for an editor that has no language ids.") },
    CompletionStatus,
  ),
  "completion/configure": method(
    "Turns completion on or off, for one language if it is given; that is saved. A snooze lasts until the core ends.",
    {
      enabled: z.boolean().optional(),
      language,
      snoozeMinutes: z.number().min(0).max(1440).optional().describe("0 ends a snooze."),
    },
    CompletionStatus,
  ),
  "completion/rates": method(
    "How many suggestions were shown and accepted on this machine.",
    {},
    z.object({ rates: z.array(AcceptRate) }),
  ),
};
