import { basename, posix } from "node:path";
import { listFolder } from "../workspace/list.ts";
import { printableName } from "../workspace/list-names.ts";
import type { ContextProvider, ContextScope } from "./provider.ts";

const MAX_ENTRIES = 1000;

export async function treeOf(folder: string, { workspace, signal }: ContextScope): Promise<string> {
  const options = { recursive: true, limit: MAX_ENTRIES, screen: workspace.screen, signal };
  const { entries, omitted } = await listFolder(folder, options);
  const lines = entries.map(({ path, type, omitted: inside }) => {
    const name = printableName(posix.basename(path)) + (type === "folder" ? "/" : "");
    return `${"  ".repeat(path.split("/").length)}${name}${inside ? ` (+${inside} more)` : ""}`;
  });
  return [`${basename(folder)}/`, ...lines, ...(omitted > 0 ? [`  (+${omitted} more)`] : [])].join("\n");
}

export const tree: ContextProvider = {
  name: "tree",
  title: "File tree",
  description: "The names of the workspace's files and folders",
  kind: "normal",

  async resolve(scope) {
    const trees = await Promise.all(scope.workspace.roots.map((root) => treeOf(root, scope)));
    return [{ name: "File tree", content: trees.join("\n\n") }];
  },
};
