import type { Client } from "../../protocol/client.ts";
import type { TaskInfo } from "../../protocol/events.ts";
import type { Params } from "../../protocol/methods.ts";
import { wholeNumber } from "../parse-arguments.ts";
import { withClient } from "../start-core.ts";
import { exitCodes } from "../terminal/exit.ts";
import { oneLine, print, printJson, report } from "../terminal/print.ts";
import { defineCommand } from "./command.ts";

export const command = defineCommand({
  words: "[TEXT]",
  flags: {
    here: { help: "Only tasks of this folder." },
    limit: { value: "N", help: "At most this many, newest first." },
    json: { help: "Print a JSON array." },
  },
  details:
    'TEXT is looked for in titles and messages. "axle attach ID" opens a task, and "axle run --task ID PROMPT" goes on with it.',

  async run({ here, limit, json }, words) {
    const most = limit === undefined ? Number.POSITIVE_INFINITY : wholeNumber("--limit", limit, 1, 1_000_000);
    const filter = { query: words.join(" ") || undefined, workspaceOnly: here };
    const tasks = await withClient("axle tasks", {}, (client) => listTasks(client, filter, most));

    if (json) printJson(tasks);
    else if (tasks.length === 0)
      report(
        filter.query ? `No task has "${filter.query}" in it.` : 'No tasks found. Start one with "axle".',
      );
    else print(tasks.map(row).join("\n"));
    return exitCodes.done;
  },
});

async function listTasks(client: Client, filter: Params<"task/list">, most: number): Promise<TaskInfo[]> {
  const tasks: TaskInfo[] = [];
  let cursor: string | undefined;
  do {
    const page = await client.request("task/list", {
      ...filter,
      cursor,
      limit: Math.min(1000, most - tasks.length),
    });
    tasks.push(...page.tasks);
    cursor = page.nextCursor;
  } while (cursor && tasks.length < most);
  return tasks;
}

function row({ id, updatedAt, status, title }: TaskInfo): string {
  const local = new Date(updatedAt - new Date(updatedAt).getTimezoneOffset() * 60_000);
  const time = local.toISOString().slice(0, 16).replace("T", " ");
  return `${id}  ${time}  ${status.padEnd(9)}  ${oneLine(title, 80)}`;
}
