import { z } from "zod";
import { resolvePath } from "../workspace/workspace.ts";
import { defineTool } from "./tool.ts";

export const writeToFile = defineTool({
  name: "write_to_file",
  description:
    "Create a file, with its folders, or replace all of its text. Give the complete content. " +
    "To change part of a file, use replace_in_file.",
  input: z.object({
    path: z
      .string()
      .min(1)
      .refine(
        (path) => !/[/\\]$/.test(path),
        "this names a folder. Name a file; its folders are made with it.",
      ),
    content: z.string(),
  }),
  access: ({ path }) => ({ kind: "edit", path }),
  propose: ({ path, content }, { workspace, files, signal }) =>
    files.propose(resolvePath(workspace, path), { type: "write", content }, signal),
});
