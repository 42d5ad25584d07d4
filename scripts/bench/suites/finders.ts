import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { $ } from "bun";
import { fuzzyFinder } from "../../../native/fuzzy.ts";
import { quantise, VectorTable } from "../../../native/vectors.ts";
import { python, pythonPackage } from "../package-cache.ts";
import type { Figure } from "../report.ts";
import { median, millisecondsOf } from "../statistics.ts";
import type { Suite } from "../suite.ts";

const PATH_QUERIES = ["s", "sched", "tcpinput", "ext4/super.c", "drvusbcore", "Kconfig", "mmslub", "zzqx"];
const VECTORS = 200_000;
const DIMENSIONS = 384;
const VECTOR_QUERIES = 20;
const USEARCH = ["usearch==2.26.6", "numkong==7.8.7", "numpy==2.4.6", "tqdm==4.70.2"];

export const fuzzy: Suite = {
  name: "fuzzy",
  summary: "Fuzzy queries over the paths in AXLE_BENCH_TREE, against fzf.",
  onlyByName: true,
  async run({ runs, scratch }) {
    const tree = process.env.AXLE_BENCH_TREE;
    if (!tree || !existsSync(tree))
      throw new Error("Set AXLE_BENCH_TREE to a large tree, such as Linux's source.");
    if (!Bun.which("fzf")) throw new Error("Install fzf, which is the baseline.");
    const paths = readdirSync(tree, { recursive: true, encoding: "utf8" });
    const list = join(scratch, "paths");
    writeFileSync(list, paths.join("\n"));

    const find = fuzzyFinder(paths);
    await find("", 1);
    const times = { later: [] as number[], first: [] as number[], fzf: [] as number[] };
    for (let run = 0; run < runs; run++) {
      for (const query of PATH_QUERIES) {
        const options = { stdin: Bun.file(list), stdout: "ignore" } as const;
        times.fzf.push(await millisecondsOf(() => Bun.spawn(["fzf", "--filter", query], options).exited));
        times.later.push(await millisecondsOf(() => find(query, 50)));
        times.first.push(await millisecondsOf(() => fuzzyFinder(paths)(query, 50)));
      }
    }
    console.log(`${paths.length} paths`);
    return [
      against("fuzzy query", times.later, "fzf", times.fzf),
      against("the first, which prepares the list", times.first, "fzf", times.fzf),
    ];
  },
};

export const vectors: Suite = {
  name: "vectors",
  summary: "The exact top 10 of 200,000 vectors, against usearch.",
  onlyByName: true,
  async run({ runs, scratch }) {
    const folders: string[] = [];
    for (const spec of USEARCH) folders.push(await pythonPackage(spec));
    const [rows, queries] = [randomVectors(VECTORS), randomVectors(VECTOR_QUERIES)];
    const files = [join(scratch, "rows"), join(scratch, "queries")] as const;
    writeFileSync(files[0], rows);
    writeFileSync(files[1], queries);
    const table = new VectorTable(DIMENSIONS);
    await table.add(
      Float64Array.from({ length: VECTORS }, (_, at) => at),
      rows,
    );

    const script = join(import.meta.dir, "..", "usearch-baseline.py");
    const env = { ...process.env, PYTHONPATH: folders.join(delimiter) };
    const times = { own: [] as number[], usearch: [] as number[] };
    for (let run = 0; run < runs; run++) {
      const theirs: { ms: number; keys: number[] }[] = await $`${python} ${script} ${files} ${DIMENSIONS}`
        .env(env)
        .json();
      for (const [at, { ms, keys }] of theirs.entries()) {
        const start = performance.now();
        const found = await table.nearest(queries.subarray(at * DIMENSIONS, (at + 1) * DIMENSIONS), 10);
        times.own.push(performance.now() - start);
        times.usearch.push(ms);
        // Rounding may decide the last place.
        if (found.filter(({ key }) => keys.includes(key)).length < 9)
          throw new Error(`Axle found ${found.map(({ key }) => key)}, and usearch ${keys}.`);
      }
    }
    table.close();
    return [against("exact top 10 of 200,000", times.own, "usearch", times.usearch)];
  },
};

function randomVectors(count: number): Int8Array {
  const values = new Int8Array(count * DIMENSIONS);
  const vector = new Float32Array(DIMENSIONS);
  for (let at = 0; at < count; at++)
    values.set(quantise(vector.map(() => Math.random() - 0.5)), at * DIMENSIONS);
  return values;
}

function against(name: string, own: number[], other: string, theirs: number[]): Figure {
  const baseline = { name: other, value: median(theirs) };
  return { name, value: median(own), unit: "ms", baseline, target: { type: "ratio", atMost: 1 } };
}
