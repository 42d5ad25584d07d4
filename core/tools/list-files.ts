import { z } from "zod";
import { ToolError } from "../errors.ts";
import type { Entry } from "../workspace/list.ts";
import { printableName } from "../workspace/list-names.ts";
import { findTarget } from "../workspace/list-target.ts";
import { defineTool, text } from "./tool.ts";

const MAX_ENTRIES = 300;

export const listFiles = defineTool({
  name: "list_files",
  description: "List a folder, without ignored files.",
  input: z.object({ path: z.string().optional(), recursive: z.boolean().optional() }),
  access: ({ path = "." }) => ({ kind: "read", path }),

  async run({ path = ".", recursive = false }, { workspace, signal }) {
    const target = await findTarget(workspace, path);
    if (!target.isFolder) throw new ToolError(`${path} is a file, not a folder. Use read_file.`);

    const { listFolder } = await import("../workspace/list.ts");
    const { entries, omitted, complete } = await listFolder(target.path, {
      recursive,
      limit: MAX_ENTRIES,
      screen: workspace.screen,
      signal,
    });
    if (entries.length === 0) return text("The folder is empty, or holds only ignored files.");

    const lines = entries.map(describe);
    if (omitted > 0) lines.push(`(+${omitted} more)`);
    if (!complete) lines.push(`[Cut at ${MAX_ENTRIES} entries. List a subfolder, or use search_files.]`);
    return text(lines.join("\n"));
  },
});

function describe({ path, type, target = "?", omitted, error }: Entry): string {
  if (type === "file") return printableName(path);
  if (type === "link") return `${printableName(path)} -> ${printableName(target)}`;
  const note = error ? ` (unreadable: ${error})` : omitted ? ` (+${omitted} more)` : "";
  return printableName(`${path}/`) + note;
}
