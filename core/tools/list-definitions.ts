import { z } from "zod";
import { findTarget } from "../workspace/list-target.ts";
import { defineTool, text } from "./tool.ts";

export const listDefinitions = defineTool({
  name: "list_code_definition_names",
  description: "Outline the classes and functions of a file or folder, with line ranges.",
  input: z.object({ path: z.string() }),
  access: ({ path }) => ({ kind: "read", path }),

  async run({ path }, { workspace, signal }) {
    const target = await findTarget(workspace, path);
    const { outline } = await import("../syntax/outline.ts");
    return text(await outline(target, signal));
  },
});
