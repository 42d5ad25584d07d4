import { join } from "node:path";
import { axle } from "../agents/axle.ts";
import { createReadingTask } from "../reading-task.ts";
import { median } from "../statistics.ts";
import type { Suite } from "../suite.ts";
import { runTrial } from "../trial.ts";

const early = 30;
const late = 300;
/** Steps on each side of the one in question. */
const reach = 10;

export const steps: Suite = {
  name: "steps",
  summary: `The time of step ${late} of a task against that of step ${early}.`,
  async run({ executable, runs, scratch }) {
    const task = await createReadingTask(join(scratch, "project"), late + reach);
    const trials: number[][] = [];
    for (let run = 0; run < runs; run++) {
      trials.push((await runTrial(axle, { ...task, program: [executable], scratch })).stepsMs);
    }

    const around = (step: number) =>
      median(trials.flatMap((times) => times.slice(step - reach, step + reach)));
    return [
      {
        name: `time per step at step ${late}`,
        value: around(late),
        unit: "ms",
        baseline: { name: `step ${early}`, value: around(early) },
        target: { type: "ratio", atMost: 3 },
      },
    ];
  },
};
