import type { TaskInfo } from "../../../protocol/events.ts";
import type { App } from "../app.ts";
import { choose } from "../dialog.ts";
import type { Option } from "../panel.ts";

const MOST_TASKS = 200;

function age(time: number): string {
  const minutes = Math.floor((Date.now() - time) / 60_000);
  if (minutes < 60) return minutes < 1 ? "just now" : `${minutes} min ago`;
  return minutes < 48 * 60
    ? `${Math.floor(minutes / 60)} h ago`
    : `${Math.floor(minutes / (24 * 60))} days ago`;
}

function stateOf({ waiting, status, live }: TaskInfo): string | undefined {
  if (waiting) return "waiting for you";
  if (status === "running" || status === "failed") return status;
  return live ? "live" : undefined;
}

function optionOf(task: TaskInfo): Option<string> {
  const detail = [age(task.updatedAt), stateOf(task)].filter(Boolean).join(" · ");
  return { label: task.title || "Untitled", detail, value: task.id };
}

/** Opens one of this folder's tasks. */
export async function pickTask(app: App, { liveOnly = false } = {}): Promise<void> {
  const search = async (query: string): Promise<Option<string>[]> => {
    const filter = { query: query.slice(0, 1000) || undefined, workspaceOnly: true, limit: MOST_TASKS };
    const { tasks } = await app.client.request("task/list", filter);
    return tasks.filter(({ live }) => live || !liveOnly).map(optionOf);
  };
  const options = await search("");
  if (options.length === 0) return app.say("This folder has no tasks yet.");

  const taskId = await choose(app, {
    title: liveOnly ? "Live tasks" : "Tasks of this folder",
    options,
    search,
  });
  if (taskId !== undefined) await app.open(taskId);
}
