import { z } from "zod";
import { UserError } from "../errors.ts";
import { realPath } from "../permissions/real-path.ts";
import type { Match } from "../workspace/ripgrep.ts";
import { reportMatches } from "../workspace/ripgrep-report.ts";
import { searchText } from "../workspace/search-text.ts";
import { paramsOf } from "./params.ts";
import type { ContextProvider } from "./provider.ts";

/** At most `room` matches, spread over the files, so that one log does not crowd out the source. */
function fairShares(files: Map<string, Match[]>, room: number): Map<string, Match[]> {
  const fewestFirst = [...files].sort(([a, ofA], [b, ofB]) => ofA.length - ofB.length || (a < b ? -1 : 1));
  const shares = new Map<string, Match[]>();
  let left = room;
  for (const [at, [path, matches]] of fewestFirst.entries()) {
    const kept = matches.slice(0, Math.ceil(left / (files.size - at)));
    if (kept.length > 0) shares.set(path, kept);
    left -= kept.length;
  }
  return shares;
}

export const search: ContextProvider = {
  name: "search",
  title: "Search",
  description: "The lines that hold a text",
  kind: "query",

  async resolve(query, { workspace, config, signal }) {
    const { maxResults } = paramsOf("search", config, z.object({ maxResults: z.int().min(1).default(200) }));
    const literal = query.replace(/[\\.+*?()|[\]{}^$]/g, "\\$&").replaceAll("\0", "");
    const regex = query === query.toLowerCase() ? `(?i)${literal}` : literal;

    const all = new Map<string, Match[]>();
    let stopped: "count" | "time" | undefined;
    for (const root of workspace.roots.map(realPath)) {
      const found = await searchText(
        { regex, path: root, root, isFolder: true, screen: workspace.screen },
        signal,
      );
      stopped ??= found.stopped;
      for (const [path, matches] of found.files) all.set(path, matches);
    }
    const files = fairShares(all, maxResults);
    if ([...all].some(([path, { length }]) => length !== files.get(path)?.length)) stopped ??= "count";
    if (files.size === 0) throw new UserError("notFound", `No file holds "${query.slice(0, 100)}".`);

    const content = await reportMatches({ ...workspace, root: realPath(workspace.root) }, { files, stopped });
    return [{ name: `Search: ${query}`, content }];
  },
};
