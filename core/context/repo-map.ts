import { z } from "zod";
import { findTarget } from "../workspace/list-target.ts";
import { displayPath } from "../workspace/workspace.ts";
import { chosenFolder, searchFolders } from "./folder.ts";
import { paramsOf } from "./params.ts";
import type { ContextProvider } from "./provider.ts";
import { treeOf } from "./tree.ts";

const WHOLE = { id: ".", title: "Whole workspace" };

export const repoMap: ContextProvider = {
  name: "repo-map",
  title: "Repository map",
  description: "A folder's files, and the signatures of what they define",
  kind: "submenu",
  bare: () => WHOLE.id,

  search: async (query, limit, scope) =>
    [...(query === "" ? [WHOLE] : []), ...(await searchFolders(query, limit, scope))].slice(0, limit),

  async resolve(id, scope) {
    const { workspace, config, signal } = scope;
    const params = paramsOf("repo-map", config, z.object({ includeSignatures: z.boolean().default(true) }));
    const path = await chosenFolder(id, scope);

    const parts = [await treeOf(path, scope)];
    if (params.includeSignatures) {
      const { outline } = await import("../syntax/outline.ts");
      parts.push(await outline(await findTarget(workspace, path), signal));
    }
    const name = path === workspace.root ? "Repository map" : `Map of ${displayPath(workspace, path)}`;
    return [{ name, content: parts.join("\n\n") }];
  },
};
