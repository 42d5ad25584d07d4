import { z } from "zod";
import { UserError } from "../errors.ts";
import { realPath } from "../permissions/real-path.ts";
import { type Match, ripgrep } from "../workspace/ripgrep.ts";
import { reportMatches } from "../workspace/ripgrep-report.ts";
import { paramsOf } from "./params.ts";
import type { ContextProvider } from "./provider.ts";

export const search: ContextProvider = {
  name: "search",
  title: "Search",
  description: "The lines that hold a text",
  kind: "query",

  async resolve(query, { workspace, config, signal }) {
    const { maxResults } = paramsOf("search", config, z.object({ maxResults: z.int().min(1).default(200) }));
    const literal = query.replace(/[\\.+*?()|[\]{}^$]/g, "\\$&").replaceAll("\0", "");
    const regex = query === query.toLowerCase() ? `(?i)${literal}` : literal;

    const files = new Map<string, Match[]>();
    let room = maxResults;
    let stopped: "count" | "time" | undefined;
    for (const root of workspace.roots.map(realPath)) {
      const found = await ripgrep(
        { regex, path: root, root, isFolder: true, screen: workspace.screen },
        signal,
      );
      stopped ??= found.stopped;
      for (const [path, matches] of [...found.files].sort(([a], [b]) => (a < b ? -1 : 1))) {
        if (matches.length > room) stopped ??= "count";
        if (room > 0) files.set(path, matches.slice(0, room));
        room = Math.max(0, room - matches.length);
      }
    }
    if (files.size === 0) throw new UserError("notFound", `No file holds "${query.slice(0, 100)}".`);

    const content = await reportMatches({ ...workspace, root: realPath(workspace.root) }, { files, stopped });
    return [{ name: `Search: ${query}`, content }];
  },
};
