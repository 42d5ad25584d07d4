import type { ContextItem, ToolItem } from "../../protocol/items.ts";
import { finishedItems, jsonEvents, type SettingOptions, setUp } from "./axle.ts";
import { writeFiles } from "./temp-folder.ts";

export interface Trial extends Pick<SettingOptions, "files" | "config"> {
  /** The path of a plugin file, which is installed first. */
  plugin?: string;
}

async function prepare({ plugin, ...options }: Trial & SettingOptions) {
  const setting = await setUp({ ...options, fromSource: true });
  if (plugin) writeFiles(setting.home, { "plugins/tried.ts": await Bun.file(plugin).text() });
  return setting;
}

/** Has the model make one call, down the path of every call, with approvals granted. Gives the finished item. */
export async function callTool(name: string, args: object, trial: Trial = {}): Promise<ToolItem> {
  const { run } = await prepare({ ...trial, script: [{ calls: [{ name, args }] }, "Done."] });
  const { stdout, stderr } = await run(["run", "Go.", "--yes", "--json"]);
  const item = finishedItems(jsonEvents(stdout)).find((each) => each.type === "tool");
  if (!item) throw new Error(`${name} was never called. ${stderr}`);
  return item;
}

/** What the `@` mentions of a message attach, and why any of them gave nothing. */
export async function mention(
  text: string,
  trial: Trial = {},
): Promise<{ items: ContextItem[]; warnings: string[] }> {
  const client = await (await prepare(trial)).serve();
  return client.request("context/expand", { text });
}
