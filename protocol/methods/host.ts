import { z } from "zod";
import { hostModelMethods } from "./llm.ts";
import { method, Nothing } from "./method.ts";
import { hostPluginMethods } from "./plugins.ts";

const Diagnostic = z
  .object({
    path: z.string(),
    line: z.int().describe("From 1."),
    severity: z.enum(["error", "warning"]),
    message: z.string(),
    source: z.string().optional().describe("The checker that found it."),
  })
  .meta({ id: "Diagnostic" });
export type Diagnostic = z.infer<typeof Diagnostic>;

/** What the core asks of an editor. A host lists those that it answers in `initialize`. */
export const hostMethods = {
  "host/readUnsaved": method(
    "The editor's text of a file with unsaved changes, or null for any other file.",
    { path: z.string() },
    z.object({ text: z.string() }).nullable(),
  ),
  "host/replaceText": method(
    "Changes a file's text in the editor as one undoable edit, provided that it still is `expected`.",
    { path: z.string(), expected: z.string(), text: z.string() },
    z.object({ applied: z.boolean() }),
  ),
  "host/openFiles": method(
    "The files open in the editor.",
    {},
    z.object({
      paths: z.array(z.string()),
      active: z.string().optional(),
      unsaved: z.array(z.string()).optional(),
    }),
  ),
  "host/selection": method(
    "What is selected in the active file, or null. Lines count from 1.",
    {},
    z.object({ path: z.string(), text: z.string(), startLine: z.int(), endLine: z.int() }).nullable(),
  ),
  "host/diagnostics": method(
    "The errors and warnings that the editor knows of. It may leave some out when there are thousands.",
    {
      edited: z
        .array(z.string())
        .optional()
        .describe("Files that have just changed. The host has them checked, and waits briefly for that."),
    },
    z.object({ diagnostics: z.array(Diagnostic) }),
  ),
  "host/terminalText": method(
    "The last commands and output of the active terminal, as plain text, or null.",
    {},
    z.object({ name: z.string(), text: z.string() }).nullable(),
  ),
  "host/getSecret": method(
    "A value from the editor's secret storage, or null.",
    { key: z.string() },
    z.object({ value: z.string() }).nullable(),
  ),
  "host/setSecret": method(
    "Puts a value in the editor's secret storage. Null removes it.",
    { key: z.string(), value: z.string().nullable() },
    Nothing,
  ),
  ...hostModelMethods,
  ...hostPluginMethods,
};
