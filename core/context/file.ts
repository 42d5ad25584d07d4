import { posix } from "node:path";
import { resolvePath } from "../workspace/workspace.ts";
import { attachFile } from "./attach-file.ts";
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

  resolve: async (id, scope) => [await attachFile(resolvePath(scope.workspace, id), scope)],
};
