import { UserError } from "../../core/errors.ts";
import type { Client } from "../../protocol/client.ts";
import type { TaskInfo } from "../../protocol/events.ts";
import { withClient } from "../start-core.ts";
import { needTerminal } from "../terminal/need-terminal.ts";
import { oneLine } from "../terminal/print.ts";
import { configFlag, defineCommand } from "./command.ts";

export const command = defineCommand({
  words: "[TASK]",
  flags: { config: configFlag },
  details:
    'TASK is an id from "axle tasks", live or not. Without it, Axle looks for a task that is open in an editor, ' +
    "a browser or another terminal, in this folder first. Leaving does not stop a turn that runs elsewhere.",

  async run({ config }, [taskId, extra]) {
    if (extra !== undefined)
      throw new UserError("usage", `"axle attach" takes one task, not also "${extra}".`);
    needTerminal();
    const [task, ...others] = await withClient("axle attach", { configFile: config }, (client) =>
      find(client, taskId),
    );

    // `@` and a new task mean the task's folder, wherever this was started.
    const { workspaceRoots } = task;
    const start = others.length > 0 ? { picksLive: true } : { taskId: task.id };
    const { runTui } = await import("../tui/run-tui.ts");
    return withClient("axle attach", { configFile: config, workspaceRoots }, (client) =>
      runTui(client, { ...start, root: workspaceRoots[0] ?? process.cwd() }),
    );
  },
});

/** The tasks that could be meant. All are of one folder. */
async function find(client: Client, taskId: string | undefined): Promise<[TaskInfo, ...TaskInfo[]]> {
  if (taskId !== undefined) return [(await client.request("task/read", { taskId, limit: 1 })).task];

  const live = async (workspaceOnly: boolean): Promise<TaskInfo[]> =>
    (await client.request("task/list", { workspaceOnly, limit: 200 })).tasks.filter((task) => task.live);
  const here = await live(true);
  const [first, ...others] = here.length > 0 ? here : await live(false);
  if (!first)
    throw new UserError(
      "usage",
      'No task is live. "axle tasks" lists the stored ones, and "axle" starts one.',
    );
  if (others.every(({ workspaceRoots }) => workspaceRoots[0] === first.workspaceRoots[0]))
    return [first, ...others];

  const rows = [first, ...others].map(
    ({ id, title, workspaceRoots }) => `  ${id}  ${workspaceRoots[0]}  ${oneLine(title, 50)}`,
  );
  throw new UserError("usage", `Tasks are live in several folders. Name one:\n${rows.join("\n")}`);
}
