import { z } from "zod";
import { method, Nothing, taskId } from "./method.ts";

const command = { taskId, commandId: z.int() };

export const CommandOutput = z.object({ ...command, data: z.string() });

const cells = z.int().min(1).max(10_000);

export const commandMethods = {
  "command/detach": method(
    "Lets a command run on in the background while the agent goes on.",
    command,
    Nothing,
  ),
  "command/stop": method("Ends a command and all that it started.", command, Nothing),
  "command/watch": method(
    "Sends a command's recent output, then all that follows, as `command/output`. Answers when the command ends. Cancel the request to stop watching.",
    command,
    z.object({ exitCode: z.int() }),
  ),
  "command/write": method(
    "Types into a command. It has a terminal only if a host that answers `host/terminalText` was there when it started; otherwise only Ctrl+C has an effect.",
    { ...command, data: z.string().max(1_000_000) },
    Nothing,
  ),
  "command/resize": method(
    "Sets the size of a command's terminal.",
    { ...command, columns: cells, rows: cells },
    Nothing,
  ),
};
