import { join } from "node:path";
import type { Agent } from "../agents/agent.ts";
import { axle, npmCommand } from "../agents/axle.ts";
import { installNode, installPeer, peers } from "../agents/peers.ts";
import { isolationObstacle, runIsolatedTrial } from "../isolation.ts";
import { createReadingTask } from "../reading-task.ts";
import { type Figure, formatTable, quantity, type Target } from "../report.ts";
import { median } from "../statistics.ts";
import type { Suite } from "../suite.ts";
import { runTrial, type TrialResult } from "../trial.ts";

interface Entrant {
  agent: Agent;
  /** Its column's heading, if that is not the agent's name. */
  title?: string;
  program: string[];
  results: TrialResult[];
}

interface Measure {
  name: string;
  unit: string;
  of(result: TrialResult): number;
  target: Target;
}

const measures: Measure[] = [
  {
    name: "start to first request",
    unit: "ms",
    of: (result) => result.startMs,
    target: { type: "ratio", atMost: 1 / 3 },
  },
  {
    name: "time per step",
    unit: "ms",
    of: (result) => median(result.stepsMs),
    target: { type: "ratio", atMost: 0.5 },
  },
  {
    name: "peak memory",
    unit: "MB",
    of: (result) => result.peakBytes / 1e6,
    target: { type: "ratio", atMost: 0.7 },
  },
  {
    name: "first request",
    unit: "bytes",
    of: (result) => result.firstRequestBytes,
    target: { type: "value", atMost: 7000 },
  },
];

export const startup: Suite = {
  name: "startup",
  summary: "A task of 30 file reads, beside other coding agents.",
  async run({ executable, runs, peers: names, scratch }) {
    const obstacle = await isolationObstacle();
    if (obstacle !== undefined)
      console.log(`Peers are skipped: they need a network namespace (${obstacle}).\n`);
    const isIsolated = obstacle === undefined;

    const own: Entrant = { agent: axle, program: [executable], results: [] };
    const rivals: Entrant[] = [];
    for (const peer of peers.filter(({ name }) => isIsolated && names.includes(name))) {
      rivals.push({ agent: peer, program: await installPeer(peer), results: [] });
    }

    const entrants = [own, ...rivals];
    if (rivals.length > 0) {
      const program = [await installNode(), await npmCommand(executable, join(scratch, "npm"))];
      entrants.push({ agent: axle, title: "axle through npm", program, results: [] });
    }

    const task = await createReadingTask(join(scratch, "project"), 30);
    const run = isIsolated ? runIsolatedTrial : runTrial;
    // In turns, so that a busy spell of the machine falls on all alike.
    for (let round = 0; round < runs; round++) {
      for (const { agent, program, results } of entrants) {
        results.push(await run(agent, { ...task, program, scratch }));
      }
    }

    console.log(`${formatEntrants(entrants)}\n`);
    return measures.map((measure) => againstBest(measure, own, rivals));
  },
};

function scoreOf(measure: Measure, { results }: Entrant): number {
  return median(results.map(measure.of));
}

function againstBest(measure: Measure, own: Entrant, rivals: Entrant[]): Figure {
  const { name, unit, target } = measure;
  const [baseline] = rivals
    .map((rival) => ({ name: rival.agent.name, value: scoreOf(measure, rival) }))
    .sort((a, b) => a.value - b.value);
  return { name, unit, target, baseline, value: scoreOf(measure, own) };
}

function formatEntrants(entrants: Entrant[]): string {
  const rows = measures.map((measure) => [
    `${measure.name}, ${measure.unit}`,
    ...entrants.map((entrant) => quantity(scoreOf(measure, entrant), "")),
  ]);
  return formatTable(["", ...entrants.map(({ agent, title }) => title ?? agent.name)], rows);
}
