import { z } from "zod";
import { ToolError } from "../errors.ts";
import { realPath } from "../permissions/real-path.ts";
import { displayPath } from "../workspace/workspace.ts";
import { defineTool, text } from "./tool.ts";

const HITS = 8;
const LINES_OF_HIT = 4;

export const codebaseSearch = defineTool({
  name: "codebase_search",
  description: "Find the code most relevant to a topic or symbol, ranked.",
  input: z.object({ query: z.string() }),
  access: () => ({ kind: "read", path: "." }),
  subject: ({ query }) => query,

  async run({ query }, { workspace, indexes: open, signal }) {
    if (query.trim() === "")
      throw new ToolError("query is empty. Give a few words, or a name from the code.");
    const { excerptOf } = await import("../index/excerpt.ts");
    const indexes = await open();

    // Permission rules differ between tasks, so the index does not know them.
    const found = await indexes.search(workspace, query, 10 * HITS, signal);
    const hits = found.filter(({ path }) => !workspace.screen?.withholds(realPath(path))).slice(0, HITS);

    const lines = hits.length === 0 ? ["Nothing found. Try other words, or search_files."] : [];
    for (const hit of hits) {
      lines.push(`${displayPath(workspace, hit.path)}:${hit.startLine}-${hit.endLine}`);
      for (const { line, text } of await excerptOf(hit, query, LINES_OF_HIT))
        lines.push(`  ${line}: ${text}`);
    }

    const statuses = indexes.of(workspace).map((index) => index.status);
    if (statuses.some(({ state }) => state === "paused")) {
      lines.push("The user has paused indexing, so files may be missing. search_files sees them all.");
    } else if (statuses.some(({ limited }) => limited)) {
      lines.push("The workspace is too large to index whole. search_files sees the rest.");
    }
    return text(lines.join("\n"));
  },
});
