import { z } from "zod";
import { ContextItem } from "./items.ts";

function message<Type extends string, Shape extends z.ZodRawShape>(type: Type, doc: string, shape: Shape) {
  return z.object({ type: z.literal(type), ...shape }).describe(doc);
}

const rpc = message("rpc", "A JSON-RPC message between the GUI and the core. The host only passes it on.", {
  message: z.unknown(),
});

/** What the GUI posts to the editor that shows it. */
export const ToHost = z
  .discriminatedUnion("type", [
    rpc,
    message(
      "ready",
      "The page has loaded. The host opens a new channel to the core and sends `connected`.",
      {},
    ),
    message("saveState", "What the page wants back after a reload or a move: drafts and the open task.", {
      state: z.string(),
    }),
    message("openFile", "Shows a file.", { path: z.string(), line: z.int().optional() }),
    message("openLink", "Opens an http or https address in the user's browser.", { url: z.string() }),
    message("copy", "Puts text on the clipboard.", { text: z.string() }),
    message("insertCode", "Puts code at the cursor, in place of the selection.", { code: z.string() }),
    message("applyCode", "Offers code as a change to a file, or to the active one.", {
      code: z.string(),
      path: z.string().optional(),
    }),
    message(
      "inlineEdit",
      "Starts an inline edit of the selection. With no instruction, the host asks for one.",
      {
        instruction: z.string().optional(),
      },
    ),
    message("showDiff", "Shows a tool call's change, proposed or made, in the editor's diff view.", {
      taskId: z.string(),
      itemId: z.int(),
    }),
    message("showReview", "Shows one file of `review/read` in the editor's diff view.", {
      taskId: z.string(),
      path: z.string(),
      from: z.int(),
      to: z.int().optional(),
    }),
    message("openTerminal", "Shows a command in one of the editor's terminals.", {
      taskId: z.string(),
      commandId: z.int(),
      title: z.string(),
    }),
    message("saveFile", "Asks the user where to save a text.", { name: z.string(), text: z.string() }),
    message("restartCore", "Starts the core again, after the host has given up on it.", {}),
  ])
  .meta({ id: "ToHost" });
export type ToHost = z.infer<typeof ToHost>;

/** What an editor posts to the GUI. */
export const ToGui = z
  .discriminatedUnion("type", [
    rpc,
    message(
      "connected",
      "A new channel is open, also after a restart of the core. The GUI sends `initialize`.",
      {
        workspaceRoots: z.array(z.string()),
        state: z.string().optional().describe("The last `saveState`."),
      },
    ),
    message("disconnected", "The core has gone. Unless `final`, the host is starting it again.", {
      reason: z.string(),
      final: z.boolean(),
    }),
    message("navigate", "Shows a screen.", { to: z.enum(["newTask", "history", "settings"]) }),
    message(
      "compose",
      "Adds to the draft, and focuses it. With `send`, sends this alone and keeps the draft.",
      {
        text: z.string().optional(),
        context: z.array(ContextItem).optional(),
        send: z.boolean().optional(),
      },
    ),
  ])
  .meta({ id: "ToGui" });
export type ToGui = z.infer<typeof ToGui>;
