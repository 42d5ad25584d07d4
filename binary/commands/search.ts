import { relative } from "node:path";
import { UserError } from "../../core/errors.ts";
import { type IndexHit, MAX_HITS } from "../../protocol/methods/index.ts";
import { wholeNumber } from "../parse-arguments.ts";
import { withClient } from "../start-core.ts";
import { exitCodes } from "../terminal/exit.ts";
import { withIndexProgress } from "../terminal/index-progress.ts";
import { print, printJson, report } from "../terminal/print.ts";
import { defineCommand } from "./command.ts";

const LINES_OF_HIT = 2;

export const command = defineCommand({
  words: "QUERY",
  flags: {
    limit: { value: "N", help: "At most this many hits (default 10)." },
    json: { help: "Print the result of index/search." },
  },
  details: "QUERY is a question or a name. The index of this folder is built or refreshed first.",

  async run({ limit, json }, words) {
    const query = words.join(" ").trim();
    if (!query)
      throw new UserError("usage", 'Say what to look for, as in: axle search "where are retries set"');
    const params = {
      query,
      limit: limit === undefined ? undefined : wholeNumber("--limit", limit, 1, MAX_HITS),
    };
    const result = await withClient("axle search", {}, (client) =>
      withIndexProgress(client, () => client.request("index/search", params)),
    );

    if (json) printJson(result);
    else if (result.hits.length === 0) report("Nothing found. Try other words, or a name from the code.");
    else await printHits(result.hits, query);
    return exitCodes.done;
  },
});

async function printHits(hits: IndexHit[], query: string): Promise<void> {
  const { excerptOf } = await import("../../core/index/excerpt.ts");
  for (const hit of hits) {
    print(`${relative(process.cwd(), hit.path).replaceAll("\n", "\\n")}:${hit.startLine}-${hit.endLine}`);
    for (const { line, text } of await excerptOf(hit, query, LINES_OF_HIT))
      print(`${String(line).padStart(7)}  ${text}`);
  }
}
