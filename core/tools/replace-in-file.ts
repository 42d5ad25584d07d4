import { z } from "zod";
import { ToolError } from "../errors.ts";
import { parseBlocks } from "../workspace/edit/blocks.ts";
import { resolvePath } from "../workspace/workspace.ts";
import { defineTool } from "./tool.ts";

const MAX_EDITS = 200;

const Edit = z.object({ search: z.string(), replace: z.string(), all: z.boolean().optional() });

/** Models also send the list as a string of JSON, and one edit without its list. */
function asList(value: unknown): unknown {
  if (typeof value !== "string")
    return typeof value === "object" && value && !Array.isArray(value) ? [value] : value;
  try {
    return asList(JSON.parse(value));
  } catch {
    return value;
  }
}

export const replaceInFile = defineTool({
  name: "replace_in_file",
  description:
    "Edit a file. Each search is exact text from the file, without line numbers, and must match once " +
    "(or set all). Edits must not overlap; all apply or none.",
  advertised: z.object({ path: z.string(), edits: z.array(Edit) }),
  input: z
    .object({
      path: z.string().min(1),
      edits: z.preprocess(asList, z.array(Edit).max(MAX_EDITS).nullish()),
      diff: z.string().nullish(),
    })
    .refine(({ edits, diff }) => Boolean(edits?.length) !== Boolean(diff), {
      path: ["edits"],
      message: 'Give a list of {search, replace}, or else a "diff", but not both.',
    }),
  access: ({ path }) => ({ kind: "edit", path }),
  async propose({ path, edits, diff }, { workspace, files, signal }) {
    const list = diff ? parseBlocks(diff) : (edits ?? []);
    if (list.length > MAX_EDITS)
      throw new ToolError(`Nothing changed: one call takes at most ${MAX_EDITS} blocks.`);
    return files.propose(resolvePath(workspace, path), { type: "edits", edits: list }, signal);
  },
});
