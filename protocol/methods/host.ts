import { z } from "zod";
import { method } from "./method.ts";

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
    z.object({ paths: z.array(z.string()), active: z.string().optional() }),
  ),
};
