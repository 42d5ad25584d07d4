import type { TaskInfo } from "../../../protocol/events.ts";
import type { App } from "../app/app.ts";

export function exportTask(app: App, { id, title }: TaskInfo): Promise<boolean> {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["task"];
  const name = `${[...words.join("-")].slice(0, 50).join("")}.md`;
  return app.attempt(async (client) => {
    const { markdown } = await client.request("task/export", { taskId: id });
    app.host.post({ type: "saveFile", name, text: markdown });
  });
}
