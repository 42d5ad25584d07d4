import { rmSync } from "node:fs";
import { mkdtemp, realpath } from "node:fs/promises";
import { availableParallelism, cpus, loadavg, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { messageOf } from "../../core/errors.ts";
import { build } from "../build.ts";
import { peers } from "./agents/peers.ts";
import { formatFigures, verdictOf } from "./report.ts";
import type { Suite, SuiteOptions } from "./suite.ts";
import { bridge } from "./suites/bridge.ts";
import { checkpoints } from "./suites/checkpoints.ts";
import { completion } from "./suites/completion.ts";
import { fuzzy, vectors } from "./suites/finders.ts";
import { gui } from "./suites/gui.ts";
import { idle } from "./suites/idle.ts";
import { index } from "./suites/index.ts";
import { log } from "./suites/log.ts";
import { manySteps } from "./suites/many-steps.ts";
import { manyTasks } from "./suites/many-tasks.ts";
import { mcpConformance } from "./suites/mcp-conformance.ts";
import { realModel } from "./suites/real-model.ts";
import { size } from "./suites/size.ts";
import { startup } from "./suites/startup.ts";
import { steps } from "./suites/steps.ts";
import { terminal } from "./suites/terminal.ts";

const suites: Suite[] = [
  startup,
  steps,
  gui,
  terminal,
  idle,
  manyTasks,
  manySteps,
  log,
  checkpoints,
  index,
  completion,
  fuzzy,
  vectors,
  mcpConformance,
  bridge,
  size,
  realModel,
];

const peerNames = peers.map((peer) => peer.name);

const usage = `Usage: npm run bench -- [SUITE...] [--runs N] [--peers NAME,...] [--executable PATH]

${suites.map(({ name, summary, onlyByName }) => `  ${name.padEnd(14)}${summary}${onlyByName ? " Runs only when named." : ""}`).join("\n")}

  --runs        How often each measurement is repeated (default 5).
  --peers       Some of ${peerNames.join(", ")}; or none (default all).
  --executable  Measure this file, and build nothing.`;

function readArguments() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      runs: { type: "string", default: "5" },
      peers: { type: "string", default: peerNames.join(",") },
      executable: { type: "string" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (!/^[1-9]\d*$/.test(values.runs)) throw new Error(`--runs takes a count from 1, not "${values.runs}".`);

  const chosenPeers = values.peers === "none" ? [] : values.peers.split(",");
  const suiteNames = suites.map((suite) => suite.name);
  checkNames("peer", chosenPeers, peerNames);
  checkNames("suite", positionals, suiteNames);

  const chosen = suites.filter((suite) =>
    positionals.length > 0 ? positionals.includes(suite.name) : !suite.onlyByName,
  );
  return { ...values, chosen, runs: Number(values.runs), peers: chosenPeers };
}

function checkNames(kind: string, names: string[], known: string[]): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new Error(`There is no ${kind} "${unknown}". Choose from ${known.join(", ")}.`);
}

/** True when the suite ran and missed no target. */
async function runSuite(suite: Suite, options: Omit<SuiteOptions, "scratch">): Promise<boolean> {
  console.log(`\n## ${suite.name}\n`);
  const scratch = await realpath(await mkdtemp(join(tmpdir(), "axle-bench-")));
  // Also on Ctrl-C, since it may hold a gigabyte.
  const removeScratch = () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  process.once("exit", removeScratch);
  try {
    const figures = await suite.run({ ...options, scratch });
    console.log(formatFigures(figures));
    return figures.every((figure) => verdictOf(figure) !== "missed");
  } catch (error) {
    console.error(`The suite ${suite.name} failed: ${messageOf(error)}`);
    return false;
  } finally {
    process.off("exit", removeScratch);
    removeScratch();
  }
}

async function main(): Promise<void> {
  const { help, chosen, runs, peers, executable: given } = readArguments();
  if (help) return console.log(usage);

  const executable = resolve(given ?? (await build()));
  const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, ${process.platform} ${process.arch}`;
  console.log(`${machine}; load ${loadavg()[0]?.toFixed(1)}; --runs ${runs}`);

  for (const suite of chosen) {
    if (!(await runSuite(suite, { executable, runs, peers }))) process.exitCode = 1;
  }
}

process.once("SIGINT", () => process.exit(130));
try {
  await main();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 2;
}
