import type { Limits } from "../../protocol/methods/turns.ts";
import type { History } from "./history.ts";
import type { Prompts } from "./prompts.ts";
import type { TaskLog } from "./task-log.ts";

export type Spent = Required<Limits>;

interface Parts {
  turn: Limits;
  task: Limits;
  log: TaskLog;
  history: History;
  prompts: Prompts;
  warn(warnings: readonly string[]): void;
}

export interface Budget {
  /** Counts one more request to the model, unless a limit has been reached. Then it says which. */
  takeStep(): string | undefined;
  /** Stores what the turn spent towards the task's limits. */
  settle(): void;
}

const NOTHING: Spent = { steps: 0, seconds: 0, cost: 0 };
const MEASURES = ["steps", "seconds", "cost"] as const;

/** Limits are looked at between steps, so reaching one never cuts an edit or a command short. */
export function createBudget({ turn, task, log, history, prompts, warn }: Parts): Budget {
  // The time that the user takes to answer is not the agent's.
  const now = () => (performance.now() - prompts.waitedMs) / 1000;
  const startedAt = now();
  const earlier = history.spent ?? NOTHING;
  let steps = 0;
  let renewed = false;

  function spent(before: Spent): Spent {
    const cost = log.view.turn?.usage?.cost;
    if (cost === null && (turn.cost ?? task.cost)) {
      warn(["The price of this model is unknown, so the limit on cost cannot hold. Set a limit on steps."]);
    }
    return {
      steps: before.steps + steps,
      seconds: before.seconds + now() - startedAt,
      cost: before.cost + (cost ?? 0),
    };
  }

  return {
    takeStep() {
      const ofTask = reached(task, spent(earlier));
      if (ofTask) {
        renewed = true;
        return `Paused at the task's limit of ${ofTask}. Continue to allow as much again.`;
      }
      const ofTurn = steps > 0 ? reached(turn, spent(NOTHING)) : undefined;
      if (ofTurn) return `Paused at the turn's limit of ${ofTurn}. Continue to allow as much again.`;
      steps++;
      return undefined;
    },

    settle() {
      if (MEASURES.every((measure) => task[measure] === undefined)) return;
      history.add([{ type: "spent", spent: renewed ? NOTHING : spent(earlier) }]);
    },
  };
}

function reached(limits: Limits, spent: Spent): string | undefined {
  const measure = MEASURES.find((each) => spent[each] >= (limits[each] ?? Number.POSITIVE_INFINITY));
  if (!measure) return undefined;
  const limit = limits[measure];
  return measure === "cost" ? `$${limit}` : `${limit} ${limit === 1 ? measure.slice(0, -1) : measure}`;
}
