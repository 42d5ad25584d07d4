import type { Client } from "../../protocol/client.ts";
import type { IndexStatus } from "../../protocol/methods/index.ts";
import { counted } from "./amounts.ts";
import { report, showProgress } from "./print.ts";

/** Shows the index's progress on one line of a terminal while `work` runs, and then wipes it. */
export async function withIndexProgress<Value>(client: Client, work: () => Promise<Value>): Promise<Value> {
  let last: IndexStatus | undefined;
  const stop = client.on("index/progress", (status) => {
    last = status;
    showProgress(progressOf(status));
  });

  try {
    return await work();
  } finally {
    stop();
    showProgress("");
    if (last?.warning) report(`${last.warning} Searching by words still works.`, "yellow");
    else if (last?.vectors?.state === "embedding")
      report('Some chunks have no vector yet. "axle index" makes the rest.');
    if (last?.limited) {
      const advice = "Work in a smaller folder, or leave some out in .axleignore.";
      report(`This folder is too large: only ${counted(last.files)} files are indexed. ${advice}`, "yellow");
    }
  }
}

function progressOf({ state, files, indexed, vectors }: IndexStatus): string {
  if (state === "ready" && vectors?.state === "embedding")
    return `Embedding: ${counted(vectors.embedded)} of ${counted(vectors.chunks)} chunks`;
  if (state === "scanning") return `Looking for files: ${counted(files)}`;
  return state === "building" ? `Indexing: ${counted(indexed)} of ${counted(files)} files` : "";
}
