import { join } from "node:path";
import { startScriptedModel } from "../../testing/scripted-model.ts";
import { createReadingTask } from "../reading-task.ts";
import { megabytesOf, newHome, runTurn, serveCore } from "../served-core.ts";
import { median } from "../statistics.ts";
import type { Suite } from "../suite.ts";

const STEPS = 2000;
const SPAN = 250;

export const manySteps: Suite = {
  name: "many-steps",
  summary: `A core's memory through one turn of ${STEPS} steps, in a window of 32,000 tokens.`,
  async run({ executable, scratch }) {
    const { workspace, reads } = await createReadingTask(join(scratch, "project"), STEPS);
    const samples: number[] = [];
    let pid = 0;
    await using model = await startScriptedModel((request) => {
      const isSummary =
        /summar/i.test(JSON.stringify(request.body.messages.at(-1)).slice(0, 600)) && !wasSummary;
      wasSummary = isSummary;
      // The server would keep every request.
      request.raw = "";
      request.body.messages = [];
      if (isSummary) return "Files were read in order. Go on with the next one.";

      const next = reads[samples.push(megabytesOf(pid, "VmRSS")) - 1];
      return next ? { calls: [{ name: "read_file", args: { path: next.path } }] } : "Done.";
    });
    let wasSummary = false;
    await using core = await serveCore(
      executable,
      workspace,
      await newHome(scratch, model.url, { contextLength: 32_000 }),
    );
    pid = core.pid;

    await runTurn(core.client, "Read each source file.", 2 * STEPS);
    if (samples.length <= STEPS) throw new Error(`The turn ended after ${samples.length} steps.`);
    const upTo = (step: number): number => median(samples.slice(step - SPAN, step));
    const curve = Array.from({ length: STEPS / SPAN }, (_, at) => upTo((at + 1) * SPAN).toFixed(0));
    console.log(`MB, by ${SPAN} steps: ${curve.join(", ")}\n`);
    return [
      {
        name: `resident memory at step ${STEPS}`,
        value: upTo(STEPS),
        unit: "MB",
        baseline: { name: `step ${2 * SPAN}`, value: upTo(2 * SPAN) },
        target: { type: "ratio", atMost: 1.1 },
      },
    ];
  },
};
