import type { Client } from "../../protocol/client.ts";
import type { TurnStatus } from "../../protocol/events.ts";
import type { Limits } from "../../protocol/methods/turns.ts";
import { report } from "../terminal/print.ts";

/** Each fresh task has fresh limits, so with nobody watching the chain must end somewhere. */
const MAX_HAND_OVERS = 3;

export interface Ended {
  taskId: string;
  status: TurnStatus;
}

/** Goes on in the task that the agent handed over to, if it did. Returns the last task, and how that ended. */
export async function followHandOvers(
  client: Client,
  first: Ended,
  limits: Limits,
  run: (taskId: string) => Promise<TurnStatus>,
): Promise<Ended> {
  let ended = first;
  for (let count = 0; ended.status === "done"; count++) {
    const taskId = (await client.request("task/read", { taskId: ended.taskId, limit: 1 })).turn?.handedTo;
    if (taskId === undefined) break;

    const isLimited = Object.keys(limits).length > 0;
    if (isLimited || count === MAX_HAND_OVERS) {
      const why = isLimited ? "your limits were for this one" : `this run has had ${count} already`;
      report(`The agent handed over to task ${taskId}. It was not started, as ${why}.`, "yellow");
      return { taskId, status: "limit" };
    }
    report(`Handed over to task ${taskId}.`, "dim");
    await client.request("task/subscribe", { taskId });
    ended = { taskId, status: await run(taskId) };
  }
  return ended;
}
