import { z } from "zod";
import type { ToolSpec } from "../models/model.ts";
import { askFollowupQuestion } from "./ask-followup-question.ts";
import { browserAction } from "./browser-action.ts";
import { codebaseSearch } from "./codebase-search.ts";
import { commandOutput } from "./command-output.ts";
import { executeCommand } from "./execute-command.ts";
import { listDefinitions } from "./list-definitions.ts";
import { listFiles } from "./list-files.ts";
import { loadMcpDocumentation } from "./load-mcp-documentation.ts";
import { readFile } from "./read-file.ts";
import { replaceInFile } from "./replace-in-file.ts";
import { searchFiles } from "./search-files.ts";
import type { Tool } from "./tool.ts";
import { webFetch } from "./web-fetch.ts";
import { writeToFile } from "./write-to-file.ts";

/** The same in both modes, so that a change of mode keeps the vendor's cache. */
export const builtInTools: readonly Tool[] = [
  readFile,
  writeToFile,
  replaceInFile,
  executeCommand,
  commandOutput,
  searchFiles,
  codebaseSearch,
  listFiles,
  listDefinitions,
  askFollowupQuestion,
  loadMcpDocumentation,
  webFetch,
  browserAction,
];

export function specOf({ name, description, input, advertised, parameters: given }: Tool): ToolSpec {
  if (given) return { name, description, parameters: given };
  const { $schema: _, ...parameters } = z.toJSONSchema(advertised ?? input, {
    io: "input",
    // zod bounds each integer by the safe range, which costs bytes in every request and tells the model nothing.
    override({ jsonSchema }) {
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    },
  });
  return { name, description, parameters };
}
