import { z } from "zod";
import { ToolError } from "../errors.ts";
import { findTarget } from "../workspace/list-target.ts";
import { isSecretFile } from "../workspace/secret-files.ts";
import { defineTool, text } from "./tool.ts";

/** Windows allows a command line 32,767 characters, and quoting can double these. */
const MAX_REGEX = 8000;
const MAX_GLOB = 1000;

export const searchFiles = defineTool({
  name: "search_files",
  description: "Search file contents with ripgrep. (?i) ignores case. file_pattern is a glob.",
  input: z.object({ regex: z.string(), path: z.string().optional(), file_pattern: z.string().optional() }),
  access: ({ path = "." }) => ({ kind: "read", path }),
  subject: ({ regex, path }) => (path && path !== "." ? `${regex} in ${path}` : regex),

  async run({ regex, path = ".", file_pattern = "" }, { workspace, signal }) {
    if (regex === "") throw new ToolError("regex is empty. To find files by name, use list_files.");
    check("regex", regex, MAX_REGEX);
    check("file_pattern", file_pattern, MAX_GLOB);

    const target = await findTarget(workspace, path);
    if (!target.isFolder && (isSecretFile(path) || isSecretFile(target.path))) {
      throw new ToolError(`${path} may hold secrets, so it is not searched. read_file asks the user for it.`);
    }

    const { searchText } = await import("../workspace/search-text.ts");
    const { reportMatches } = await import("../workspace/ripgrep-report.ts");
    const glob = file_pattern.trim().replace(/^([^!].*\/)$/, "$1**");
    const { root, screen } = target.workspace;
    const query = { regex, glob, path: target.path, isFolder: target.isFolder, root, screen };
    return text(await reportMatches(target.workspace, await searchText(query, signal)));
  },
});

function check(field: string, value: string, limit: number): void {
  if (value.length > limit) throw new ToolError(`${field} is over ${limit} characters. Shorten it.`);
  if (value.includes("\0")) throw new ToolError(`${field} holds a NUL character. Remove it.`);
}
