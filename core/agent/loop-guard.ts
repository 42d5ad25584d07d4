import type { ToolCall, ToolMessage } from "../models/model.ts";

/** For a cycle of each length, how many steps of it draw a warning, and how many end the turn. */
const CYCLES = [
  { length: 1, warnAt: 3, stopAt: 6 },
  { length: 2, warnAt: 6, stopAt: 8 },
  { length: 3, warnAt: 6, stopAt: 9 },
];
const LONGEST_RUN = 9;
/** A model that varies its calls and gets nothing but failures is stuck too. */
const MAX_FAILED_STEPS = 20;
/** Polling a slow job looks like a loop, but it is waiting. */
const WAITING_MS = 5000;

export type Verdict = { type: "fine" } | { type: "warn"; text: string } | { type: "stop"; text: string };

/** Notices a model that goes round in circles. */
export class LoopGuard {
  private steps: { key: string; names: string[] }[] = [];
  private failedSteps = 0;

  reset(): void {
    this.steps = [];
    this.failedSteps = 0;
  }

  observe(calls: readonly ToolCall[], results: readonly ToolMessage[], durationMs: number): Verdict {
    if (durationMs >= WAITING_MS && !results.some(({ failed }) => failed)) {
      this.reset();
      return { type: "fine" };
    }
    this.failedSteps = results.every(({ failed }) => failed) ? this.failedSteps + 1 : 0;
    if (this.failedSteps >= MAX_FAILED_STEPS) {
      return {
        type: "stop",
        text: `Stopped: every tool call failed for ${this.failedSteps} steps in a row.`,
      };
    }

    // The text of a failure often holds a time or an id, so all failures of one call count as the same.
    const outcomes = results.map(({ failed, text }) => (failed ? "" : text));
    const key = JSON.stringify([calls.map((call) => [call.name, call.arguments]), outcomes]);
    this.steps = [...this.steps.slice(1 - LONGEST_RUN), { key, names: calls.map(({ name }) => name) }];
    return this.judge();
  }

  private judge(): Verdict {
    for (const { length, warnAt, stopAt } of CYCLES) {
      const run = this.runOf(length);
      if (run < warnAt) continue;

      const names = [...new Set(this.steps.slice(-length).flatMap((step) => step.names))].join(" and ");
      const what = `the same ${names} ${length === 1 ? "call" : "calls"} for ${run} steps`;
      if (run >= stopAt)
        return { type: "stop", text: `Stopped a loop: the model repeated ${what} with no progress.` };
      if (run > warnAt) break;
      return { type: "warn", text: `You have repeated ${what}. Try another way, or say what blocks you.` };
    }
    return { type: "fine" };
  }

  /** How many of the last steps follow a cycle of this length. */
  private runOf(length: number): number {
    let start = this.steps.length - length;
    while (start > 0 && this.steps[start - 1]?.key === this.steps[start - 1 + length]?.key) start--;
    return this.steps.length - Math.max(start, 0);
  }
}
