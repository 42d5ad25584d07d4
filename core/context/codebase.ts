import { basename } from "node:path";
import { z } from "zod";
import { UserError } from "../errors.ts";
import { readIndexedText } from "../index/read-text.ts";
import { displayPath } from "../workspace/workspace.ts";
import { isWithheld, linesOf } from "./attach-file.ts";
import { paramsOf } from "./params.ts";
import type { ContextProvider } from "./provider.ts";

export const codebase: ContextProvider = {
  name: "codebase",
  title: "Codebase",
  description: "The code that best answers a question",
  kind: "query",
  bare: (message) => message,

  async resolve(query, { workspace, config, indexes, signal }) {
    const { nFinal } = paramsOf("codebase", config, z.object({ nFinal: z.int().min(1).default(5) }));
    const found = await (await indexes()).search(workspace, query, 100, signal);
    const hits = found.filter(({ path }) => !isWithheld(path, workspace)).slice(0, nFinal);
    if (hits.length === 0)
      throw new UserError(
        "notFound",
        "No code matches that. Try other words, or resume indexing if it is paused.",
      );

    return Promise.all(
      hits.map(async ({ path, startLine, endLine }) => ({
        name: `${basename(path)}:${startLine}-${endLine}`,
        description: displayPath(workspace, path),
        content: linesOf(await readIndexedText(path), startLine, endLine),
        path,
        startLine,
        endLine,
      })),
    );
  },
};
