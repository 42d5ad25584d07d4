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

  async "command/watch"({ taskId, commandId }, { core, session, signal }) {
    const { commands } = core.tasks.open(taskId);
    const { watchCommand } = await import("../shell/watch-command.ts");
    const send = (data: string) => session.notify("command/output", { taskId, commandId, data });
    return { exitCode: await watchCommand(commands, commandId, send, signal) };
  },

  "command/write"({ taskId, commandId, data }, { core }) {
    core.tasks.open(taskId).commands.write(commandId, data);
    return {};
  },

  "command/resize"({ taskId, commandId, columns, rows }, { core }) {
    core.tasks.open(taskId).commands.resize(commandId, columns, rows);
    return {};
  },
};
