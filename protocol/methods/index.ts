import { z } from "zod";
import { method } from "./method.ts";

const MAX_QUERY_LENGTH = 100_000;
export const MAX_HITS = 1000;

export const IndexHit = z.object({
  path: z.string(),
  startLine: z.int().describe("From 1."),
  endLine: z.int().describe("The last line of the hit."),
  score: z.number().describe("Higher is better."),
});
export type IndexHit = z.infer<typeof IndexHit>;

export const IndexStatus = z.object({
  root: z.string(),
  state: z
    .enum(["idle", "scanning", "building", "paused", "ready"])
    .describe("`idle` until this core first needs the index, and after a build that was stopped."),
  files: z.int().describe("The files that belong in the index. It grows while scanning."),
  indexed: z.int(),
  bytesOnDisk: z.int(),
  limited: z.boolean().describe("The tree is too large, and its deepest files are left out."),
  vectors: z
    .object({
      state: z.enum(["idle", "embedding", "ready"]).describe("`idle` also after a failure."),
      chunks: z.int().describe("The chunks that are to have a vector."),
      embedded: z.int(),
      limited: z.boolean().describe("There are too many, and those of the deepest files get none."),
    })
    .optional()
    .describe("Present once the `embed` model has been needed."),
  warning: z.string().optional().describe("Why searches go without the `embed` or `rerank` model."),
});
export type IndexStatus = z.infer<typeof IndexStatus>;

const Statuses = z.object({ roots: z.array(IndexStatus) });

export const indexMethods = {
  "index/search": method(
    "Ranks the workspace's code for a question or a name. Builds or refreshes the index first, unless paused.",
    { query: z.string().max(MAX_QUERY_LENGTH), limit: z.int().min(1).max(MAX_HITS).default(10) },
    z.object({ hits: z.array(IndexHit) }),
  ),
  "index/build": method(
    "Answers when the index is up to date, vectors included, waiting through any pause. Cancel it to stop; what is done is kept.",
    {},
    Statuses,
  ),
  "index/status": method("The state of each root's index. Starts no work.", {}, Statuses),
  "index/pause": method(
    "Pauses indexing in this core, or lets it go on. Searches use what is indexed meanwhile.",
    { paused: z.boolean().default(true) },
    Statuses,
  ),
  "index/localModel": method(
    "Whether the built-in embedding model is installed.",
    {},
    z.object({ installed: z.boolean() }),
  ),
  "index/installModel": method(
    "Downloads the built-in embedding model and its runtime, and adds it to a config that has no `embed` model. Ask the user first.",
    {},
    z.object({}),
  ),
};
