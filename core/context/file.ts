import { posix } from "node:path";
import { attachFile, linesOf, refusal } from "./attach-file.ts";
import { placeOf } from "./place.ts";
import type { ContextProvider } from "./provider.ts";
import { pathFinders } from "./workspace-files.ts";

export const file: ContextProvider = {
  name: "file",
  title: "File",
  description: "A file of the workspace",
  kind: "submenu",
  inline: true,

  async search(query, limit, scope) {
    const { files } = await pathFinders(scope);
    return (await files(query, limit, scope.signal)).map((path) => ({
      id: path,
      title: posix.basename(path),
      description: path.includes("/") ? posix.dirname(path) : undefined,
    }));
  },

  async resolve(id, scope) {
    const { path, lines } = placeOf(scope.workspace, id);
    const item = await attachFile(path, scope);
    if (!lines) return [item];

    const total = item.content.replace(/\r?\n$/, "").split(item.content.includes("\n") ? "\n" : "\r").length;
    const { startLine } = lines;
    if (startLine > total) throw refusal(scope.workspace, path, `it ends at line ${total}`);
    const endLine = Math.min(lines.endLine, total);
    const name = `${item.name}:${startLine}-${endLine}`;
    return [{ ...item, name, content: linesOf(item.content, startLine, endLine), startLine, endLine }];
  },
};
