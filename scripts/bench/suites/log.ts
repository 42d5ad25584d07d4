import { mkdir, open } from "node:fs/promises";
import { join } from "node:path";
import { axle } from "../agents/axle.ts";
import { median, millisecondsOf } from "../statistics.ts";
import type { Suite } from "../suite.ts";
import { runTrial } from "../trial.ts";

const logBytes = 1e9;
const lastLine = "shutdown complete";

export const log: Suite = {
  name: "log",
  summary: "The last lines of a 1 GB log, with their numbers, against `wc -l`.",
  async run({ executable, runs, scratch }) {
    const workspace = join(scratch, "project");
    const path = join(workspace, "server.log");
    await mkdir(workspace);
    const lines = await writeLog(path);

    // The last line must come back under its true number.
    const reads = [{ path, args: { offset: -20 }, proof: `(?<!\\d)${lines}\\D{1,6}${lastLine}` }];
    const own: number[] = [];
    const wc: number[] = [];
    for (let run = 0; run < runs; run++) {
      own.push(...(await runTrial(axle, { workspace, reads, program: [executable], scratch })).stepsMs);
      if (Bun.which("wc")) wc.push(await millisecondsOf(() => countWithWc(path, lines)));
    }

    return [
      {
        name: "last 20 lines of 1 GB",
        value: median(own),
        unit: "ms",
        baseline: { name: "wc -l", value: median(wc) },
        target: { type: "ratio", atMost: 1 },
      },
    ];
  },
};

/** Gives the number of lines. */
async function writeLog(path: string): Promise<number> {
  const entries = Array.from(
    { length: 10_000 },
    (_, at) => `2026-01-01T00:00:00Z INFO request ${at} GET /${"items/".repeat(at % 13)} 200 ${at % 97} ms\n`,
  );
  const block = Buffer.from(entries.join(""));
  const blocks = Math.ceil(logBytes / block.length);

  await using file = await open(path, "w");
  for (let written = 0; written < blocks; written++) await file.appendFile(block);
  await file.appendFile(`${lastLine}\n`);
  // Otherwise the system writes it out during the measurement.
  await file.sync();
  return blocks * entries.length + 1;
}

async function countWithWc(path: string, lines: number): Promise<void> {
  const output = await Bun.spawn(["wc", "-l", path]).stdout.text();
  if (Number.parseInt(output, 10) !== lines)
    throw new Error(`wc -l printed "${output}", not ${lines} lines.`);
}
