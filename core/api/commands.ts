import type { commandMethods } from "../../protocol/methods/commands.ts";
import type { Handlers } from "./handler.ts";

export const commandHandlers: Handlers<typeof commandMethods> = {
  "command/detach"({ taskId, commandId }, { core }) {
    core.tasks.open(taskId).commands.detach(commandId);
    return {};
  },

  async "command/stop"({ taskId, commandId }, { core }) {
    await core.tasks.open(taskId).commands.stop(commandId);
    return {};
  },
};
