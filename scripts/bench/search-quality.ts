import { existsSync } from "node:fs";
import { mkdtemp, readdir, realpath, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join, relative, resolve, sep } from "node:path";
import { parseArgs } from "node:util";
import { z } from "zod";
import { messageOf } from "../../core/errors.ts";
import { decodeText } from "../../core/workspace/text/decode.ts";
import { build } from "../build.ts";
import { type Figure, formatFigures, verdictOf } from "./report.ts";
import { DEPTH, Labels, ndcg } from "./search-quality-metric.ts";
import { serveFolder } from "./served-core.ts";

const TARGET = 0.86;
const TARGET_WITH_MODELS = 0.885;

const usage = `Usage: npx bun scripts/bench/search-quality.ts CHECKOUTS LABELS [--executable PATH] [--home HOME] [--misses]

LABELS is a folder with a NAME.json for each repository, which is checked out in CHECKOUTS/NAME.
--home is an AXLE_HOME whose embed and rerank models are used. It keeps their vectors for the next run.
--misses also lists the questions that scored under 0.7.`;

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

async function readLabels(path: string): Promise<z.output<typeof Labels>> {
  try {
    return Labels.parse(JSON.parse(decodeText(await Bun.file(path).bytes())));
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
    throw new Error(`${path} does not hold labels: ${cause}`);
  }
}

async function scoreRepository(executable: string, checkout: string, labelFile: string, home: string) {
  const { root, queries } = await readLabels(labelFile);
  const folder = join(checkout, root ?? "");
  if (!existsSync(folder)) throw new Error(`${labelFile} needs a checkout with the folder ${folder}.`);

  await using core = await serveFolder(executable, folder, home);
  await core.client.request("index/build", {});
  const scores = [];
  for (const { query, relevant, secondary } of queries) {
    const { hits } = await core.client.request("index/search", { query, limit: DEPTH });
    const [status] = (await core.client.request("index/status", {})).roots;
    if (status?.warning) throw new Error(`A search went without a model: ${status.warning}`);
    const chunks = hits.map((hit) => ({ ...hit, path: relative(checkout, hit.path).split(sep).join("/") }));
    scores.push({ query, score: ndcg(chunks, [...relevant, ...secondary]), first: chunks[0]?.path });
  }
  return scores;
}

async function main(emptyHome: string): Promise<boolean> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { executable: { type: "string" }, home: { type: "string" }, misses: { type: "boolean" } },
  });
  const [checkouts, labels] = positionals;
  if (!checkouts || !labels) throw new Error(usage);
  const files = (await readdir(labels)).filter((name) => name.endsWith(".json")).sort();
  if (files.length === 0) throw new Error(`${labels} has no .json file.`);

  const executable = resolve(values.executable ?? (await build()));
  const home = resolve(values.home ?? emptyHome);
  const atLeast = values.home ? TARGET_WITH_MODELS : TARGET;
  const figures: Figure[] = [];
  for (const file of files) {
    const name = basename(file, ".json");
    const scores = await scoreRepository(
      executable,
      join(await realpath(checkouts), name),
      join(labels, file),
      home,
    );
    figures.push({ name, value: mean(scores.map(({ score }) => score)), unit: "" });
    for (const { query, score, first } of values.misses ? scores : []) {
      if (score < 0.7) console.log(`${name} ${score.toFixed(2)} ${query} -> ${first}`);
    }
  }

  const value = mean(figures.map((figure) => figure.value));
  const overall: Figure = {
    name: "mean NDCG@10",
    value,
    unit: "",
    target: { type: "floor", atLeast },
  };
  console.log(formatFigures([...figures, overall]));
  return verdictOf(overall) === "met";
}

const home = await mkdtemp(join(tmpdir(), "axle-bench-"));
try {
  if (!(await main(home))) process.exitCode = 1;
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 2;
} finally {
  await rm(home, { recursive: true, force: true });
}
