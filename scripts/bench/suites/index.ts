import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative } from "node:path";
import { spawnRipgrep } from "../../../core/workspace/ripgrep-program.ts";
import type { Client } from "../../../protocol/client.ts";
import { Fts5Index } from "../index-baseline.ts";
import { watchDescendants } from "../process-memory.ts";
import type { Figure } from "../report.ts";
import { serveFolder } from "../served-core.ts";
import { median, millisecondsOf, quantile } from "../statistics.ts";
import type { Suite, SuiteOptions } from "../suite.ts";

const LARGEST_FILE = 1024 * 1024;
const PING_EVERY_MS = 5;

/** Without words like "the", which Axle drops and FTS5 would spend most of its time on. */
const queries = [
  "scheduler pick next task",
  "tcp congestion window slow start",
  "page fault handler",
  "ext4 journal commit transaction",
  "usb device driver probe",
  "slab cache allocate",
  "parse kernel command line",
  "spin lock irq save",
  "copy_from_user",
  "oom killer victim",
  "device tree read property",
];

export const index: Suite = {
  name: "index",
  summary: "The code index of the tree in AXLE_BENCH_TREE, against SQLite's FTS5 and ripgrep.",
  onlyByName: true,
  async run(options) {
    const source = process.env.AXLE_BENCH_TREE;
    if (!source || !existsSync(source))
      throw new Error("Set AXLE_BENCH_TREE to a large tree, such as Linux's source.");
    const files = filesOf(source);
    // Copies, because a file is edited. Making them also fills the page cache.
    const root = copyFiles(source, files, join(options.scratch, "whole"));
    const tenthOfFiles = files.filter((_, at) => at % 10 === 0);
    const tenth = copyFiles(source, tenthOfFiles, join(options.scratch, "tenth"));
    if (Bun.which("sync")) await Bun.spawn(["sync"]).exited;

    const small = await timeBuilds(options, tenth, tenthOfFiles);
    const whole = await timeBuilds(options, root, files);
    using fts5 = new Fts5Index(join(options.scratch, "fts5.db"));
    const fts5Ms = await millisecondsOf(async () => fts5.build(root, files));

    await using core = await serveFolder(options.executable, root, join(options.scratch, "home"));
    const reopenMs = await millisecondsOf(() => search(core.client, "main"));
    const queryMs = await timeQueries(options.runs, (query) => search(core.client, query));
    const fts5QueryMs = await timeQueries(1, async (query) => fts5.search(query));
    const edit = await timeEdits(core.client, root, files, options.runs);

    return [
      compared("build", whole.ms, "ms", "FTS5", fts5Ms, 0.25),
      {
        name: "peak memory of a build",
        value: whole.peakBytes / 1e6,
        unit: "MB",
        target: { type: "value", atMost: 1000 },
      },
      compared("size on disk", whole.bytes / 1e6, "MB", "FTS5", fts5.bytes / 1e6, 1),
      compared("query", queryMs, "ms", "FTS5", fts5QueryMs, 0.1),
      compared("one changed file, until found", edit.ms, "ms", "ripgrep", edit.ripgrepMs, 1),
      {
        name: "ping during a build, 99%",
        value: whole.pingMs,
        unit: "ms",
        target: { type: "value", atMost: 20 },
      },
      compared("ten times the files", whole.ms, "ms", "a tenth", small.ms, 12),
      { name: "first search of a new core", value: reopenMs, unit: "ms" },
    ];
  },
};

function compared(
  name: string,
  value: number,
  unit: string,
  other: string,
  baseline: number,
  atMost: number,
): Figure {
  return { name, value, unit, baseline: { name: other, value: baseline }, target: { type: "ratio", atMost } };
}

function filesOf(root: string): string[] {
  return readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && statSync(join(entry.parentPath, entry.name)).size <= LARGEST_FILE)
    .map((entry) => relative(root, join(entry.parentPath, entry.name)))
    .filter((path) => !/^\.git[\\/]/.test(path))
    .sort();
}

function copyFiles(from: string, files: string[], to: string): string {
  for (const folder of new Set(files.map(dirname))) mkdirSync(join(to, folder), { recursive: true });
  for (const file of files) copyFileSync(join(from, file), join(to, file));
  return to;
}

async function search(client: Client, query: string): Promise<string> {
  const [best] = (await client.request("index/search", { query })).hits;
  if (!best) throw new Error(`Nothing was found for "${query}".`);
  return best.path;
}

/** Each build starts from nothing, in a new core. The last one's index stays. */
async function timeBuilds({ executable, runs, scratch }: SuiteOptions, root: string, files: string[]) {
  const home = join(scratch, "home");
  const times: number[] = [];
  const pings: number[] = [];
  let bytes = 0;
  let peakBytes = 0;

  for (let run = 0; run < runs; run++) {
    rmSync(home, { recursive: true, force: true });
    await using core = await serveFolder(executable, root, home);
    const start = performance.now();
    const built = core.client.request("index/build", {}).finally(() => times.push(performance.now() - start));
    while (times.length === run) {
      pings.push(await millisecondsOf(() => core.client.request("ping", {})));
      await Bun.sleep(PING_EVERY_MS);
    }

    const [status] = (await built).roots;
    if (!status || status.indexed < files.length * 0.9)
      throw new Error(`Only ${status?.indexed} files were indexed.`);
    bytes = status.bytesOnDisk;
    // The system remembers a process's peak, so one look at the end is enough.
    using memory = watchDescendants(process.pid);
    peakBytes = Math.max(peakBytes, memory.peakBytes());
  }
  return { ms: median(times), pingMs: quantile(pings, 0.99), bytes, peakBytes };
}

async function timeQueries(runs: number, ask: (query: string) => Promise<unknown>): Promise<number> {
  for (const query of queries) await ask(query);
  const times: number[] = [];
  for (let run = 0; run < runs; run++) {
    for (const query of queries) times.push(await millisecondsOf(() => ask(query)));
  }
  return median(times);
}

async function timeEdits(client: Client, root: string, files: string[], runs: number) {
  const sources = files.filter((file) => /\.(c|go|java|js|py|rs|ts)$/.test(file));
  const own: number[] = [];
  const ripgrep: number[] = [];

  for (let run = 0; run < runs; run++) {
    const path = join(root, sources[Math.floor(((run + 0.5) / runs) * sources.length)] ?? "");
    const word = `freshlyadded${run}`;
    writeFileSync(path, `${word}\n${readFileSync(path, "utf8")}`);
    own.push(await millisecondsOf(async () => expectFile("Axle", await search(client, word), path)));
    ripgrep.push(await millisecondsOf(async () => expectFile("ripgrep", await grep(root, word), path)));
  }
  return { ms: median(own), ripgrepMs: median(ripgrep) };
}

async function grep(root: string, word: string): Promise<string> {
  const child = await spawnRipgrep(
    ["--files-with-matches", "--word-regexp", word, root],
    root,
    AbortSignal.timeout(120_000),
  );
  return (await child.stdout.text()).trim();
}

function expectFile(finder: string, found: string, wanted: string): void {
  if (found !== wanted) throw new Error(`${finder} found "${found}", not the edited ${wanted}.`);
}
