import { z } from "zod";
import { method, Nothing, taskId } from "./method.ts";

const command = { taskId, commandId: z.int() };

export const commandMethods = {
  "command/detach": method(
    "Lets a command run on in the background while the agent goes on.",
    command,
    Nothing,
  ),
  "command/stop": method("Ends a command and all that it started.", command, Nothing),
};
