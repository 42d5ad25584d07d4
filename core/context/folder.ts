import { basename, join, posix } from "node:path";
import type { ContextChoice } from "../../protocol/methods/context.ts";
import { listFolder } from "../workspace/list.ts";
import { printableName } from "../workspace/list-names.ts";
import { displayPath, isFolder, resolvePath } from "../workspace/workspace.ts";
import { checkAttachable, refusal, smallText } from "./attach-file.ts";
import type { ContextProvider, ContextScope } from "./provider.ts";
import { pathFinders } from "./workspace-files.ts";

const MAX_ENTRIES = 300;
const MAX_CHARACTERS = 60_000;

export async function searchFolders(
  query: string,
  limit: number,
  scope: ContextScope,
): Promise<ContextChoice[]> {
  const { folders } = await pathFinders(scope);
  return (await folders(query.replace(/\/$/, ""), limit, scope.signal)).map((path) => ({
    id: path,
    title: `${posix.basename(path)}/`,
    description: path.includes("/") ? posix.dirname(path) : undefined,
  }));
}

export async function chosenFolder(id: string, { workspace }: ContextScope): Promise<string> {
  const path = resolvePath(workspace, id);
  await checkAttachable(path, workspace);
  if (!isFolder(path)) throw refusal(workspace, path, "it is not a folder");
  if (/(^|\/)\.git(\/|$)/i.test(displayPath(workspace, path)))
    throw refusal(workspace, path, "it is git's own");
  return path;
}

export const folder: ContextProvider = {
  name: "folder",
  title: "Folder",
  description: "A folder's files, as many as fit",
  kind: "submenu",
  search: searchFolders,

  async resolve(id, scope) {
    const { workspace, signal } = scope;
    const path = await chosenFolder(id, scope);
    const options = { recursive: true, limit: MAX_ENTRIES, screen: workspace.screen, signal };
    const { entries, complete } = await listFolder(path, options);
    const files = entries
      .filter(({ type }) => type === "file")
      .sort((a, b) => a.path.split("/").length - b.path.split("/").length);

    const sections: string[] = [];
    const left: string[] = [];
    let room = MAX_CHARACTERS;
    for (const entry of files) {
      const file = join(path, entry.path);
      const name = printableName(displayPath(workspace, file));
      const text = await smallText(file, room, scope);
      if (text === undefined) left.push(name);
      else sections.push(`==> ${name} <==\n${text.trimEnd()}`);
      room -= text?.length ?? 0;
    }
    const description = `${displayPath(workspace, path)}: ${sections.length} of ${files.length} files`;
    if (left.length > 0) sections.push(`Also there, but not attached:\n${left.join("\n")}`);
    if (!complete) sections.push("[The folder holds more.]");
    const content = sections.join("\n\n") || "The folder is empty, or holds only ignored files.";
    return [{ name: `${basename(path)}/`, description, content }];
  },
};
