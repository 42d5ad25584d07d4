import type { Client } from "../client.ts";
import type { Approval, Decision, Event, Question, TurnStatus, Usage } from "../events.ts";
import type { ContextItem, Image, Item } from "../items.ts";
import type { TurnOptions } from "../methods/turns.ts";
import type { Link } from "./axle.ts";

export interface RunOptions extends Pick<TurnOptions, "permissions" | "yes" | "limits"> {
  context?: ContextItem[];
  images?: Image[];
  /** Cancels the turn. */
  signal?: AbortSignal;
  /** Without it, whatever needs approval is denied. */
  onApproval?(approval: Approval): Decision | Promise<Decision>;
  /** Without it, the model is told to use its own judgement. */
  onQuestion?(question: Question): string | undefined | Promise<string | undefined>;
}

export interface RunResult {
  taskId: string;
  status: TurnStatus;
  /** The model's last message. */
  text: string;
  error?: string;
  items: Item[];
  usage?: Usage;
}

/** A turn. To loop over it gives its events from the first. It goes on whether or not anyone does. */
export interface Run extends AsyncIterable<Event> {
  /** Rejects if the turn cannot start, the core goes, or one of your handlers throws. */
  result: Promise<RunResult>;
  cancel(): Promise<void>;
}

export function startRun(
  { client, running }: Link,
  task: Promise<string>,
  text: string,
  options: RunOptions,
): Run {
  const { permissions, yes, limits, context, images, signal } = options;
  const events: Event[] = [];
  let changed = Promise.withResolvers<void>();
  let fault: { error: unknown } | undefined;
  let isOver = false;
  let stopListening = (): void => {};

  function wake(): void {
    changed.resolve();
    changed = Promise.withResolvers();
  }

  let starting: { taskId: string } | undefined;
  const started = task.then(async (taskId) => {
    signal?.throwIfAborted();
    stopListening = client.on("task/event", (payload) => {
      if (payload.taskId !== taskId) return;
      events.push(payload.event);
      wake();
      answer(client, taskId, payload.event, options).catch((error) => {
        fault ??= { error };
        cancelQuietly();
      });
    });
    const turn = { taskId, text, permissions, yes, limits, context, images };
    starting = { taskId };
    try {
      return { taskId, ...(await client.request("turn/start", turn)) };
    } finally {
      starting = undefined;
    }
  });

  async function cancel(): Promise<void> {
    // The start may be waiting for its model to open.
    if (starting) await client.request("turn/cancel", starting);
    const { taskId } = await started;
    if (!isOver) await client.request("turn/cancel", { taskId });
  }
  // Whatever makes a cancel fail also rejects the result.
  const cancelQuietly = (): void => void cancel().catch(() => {});

  async function finish(): Promise<RunResult> {
    const { taskId, turnId } = await started;
    const gone = client.closed.then(() => true);
    for (let at = 0; ; ) {
      const event = events[at];
      if (!event) {
        if (await Promise.race([changed.promise, gone]))
          throw new Error("Axle's core ended in the middle of the turn.");
        continue;
      }
      at++;
      if (event.type !== "turn.completed" || event.turnId !== turnId) continue;
      if (fault) throw fault.error;
      return { taskId, status: event.status, error: event.error, ...summaryOf(events) };
    }
  }

  const result = finish().finally(() => {
    isOver = true;
    stopListening();
    signal?.removeEventListener("abort", cancelQuietly);
    running.delete(run);
    wake();
  });
  // A caller who only loops over the events gets the error there.
  result.catch(() => {});
  signal?.addEventListener("abort", cancelQuietly);

  const run: Run = {
    result,
    cancel,
    async *[Symbol.asyncIterator]() {
      for (let at = 0; at < events.length || !isOver; ) {
        if (at < events.length) yield events[at++] as Event;
        else await changed.promise;
      }
      await result;
    },
  };
  running.add(run);
  return run;
}

async function answer(client: Client, taskId: string, event: Event, options: RunOptions): Promise<void> {
  if (event.type === "approval.requested") {
    const decision = (await options.onApproval?.(event)) ?? "deny";
    await client.request("approval/answer", { taskId, approvalId: event.approvalId, decision });
  } else if (event.type === "question.asked") {
    const answer = await options.onQuestion?.(event);
    await client.request("question/answer", { taskId, questionId: event.questionId, answer });
  }
}

function summaryOf(events: Event[]): Pick<RunResult, "text" | "items" | "usage"> {
  const items = events.flatMap((event) => (event.type === "item.completed" ? event.item : []));
  return {
    items,
    text: items.findLast(({ type }) => type === "message")?.text ?? "",
    usage: events.findLast((event) => event.type === "usage.updated")?.turn,
  };
}
