import { UserError } from "../errors.ts";
import type { Model, ModelEvent } from "./model.ts";
import { TransientError } from "./model-errors.ts";

export interface RetryPolicy {
  attempts: number;
  /** Doubles with each attempt. */
  firstDelayMs: number;
  /** A server that asks for a longer wait ends the turn, so that the user can choose. */
  maxDelayMs: number;
}

const DEFAULT_POLICY: RetryPolicy = { attempts: 7, firstDelayMs: 500, maxDelayMs: 300_000 };

/** Tries again after a `TransientError`, and announces each new attempt with a `retry` event. */
export function withRetry(model: Model, policy = DEFAULT_POLICY): Model {
  return {
    ...model,
    async *stream(request, signal) {
      for (let attempt = 1; ; attempt++) {
        try {
          yield* model.stream(request, signal);
          return;
        } catch (error) {
          signal.throwIfAborted();
          if (!(error instanceof TransientError)) throw error;
          const delayMs = delayAfter(error, attempt, policy);
          yield { type: "retry", attempt, delayMs, reason: error.message };
          await pause(delayMs, signal);
        }
      }
    },
  };
}

/** The same policy for a request that does not stream. */
export async function retrying<T>(send: () => Promise<T>, signal: AbortSignal): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await send();
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof TransientError)) throw error;
      await pause(delayAfter(error, attempt, DEFAULT_POLICY), signal);
    }
  }
}

export function describeRetry({
  reason,
  attempt,
  delayMs,
  fallback,
}: Extract<ModelEvent, { type: "retry" }>): string {
  return fallback
    ? `${reason} Going on with ${fallback}.`
    : `${reason} Retry ${attempt} in ${Math.ceil(delayMs / 1000)} s.`;
}

/** Throws when there is to be no further attempt. */
function delayAfter(error: TransientError, attempt: number, policy: RetryPolicy): number {
  const { afterMs, attempts = policy.attempts } = error.hints;
  const giveUp = (why: string) => new UserError("model", `${error.message} ${why}`, { cause: error });

  if (attempt >= attempts) throw giveUp(`Gave up after ${attempt} attempts.`);
  if (afterMs === undefined)
    return Math.round(policy.firstDelayMs * 2 ** (attempt - 1) * (1 - Math.random() / 4));
  if (afterMs <= policy.maxDelayMs) return afterMs;
  throw giveUp(
    `It asks for a wait of ${Math.ceil(afterMs / 60_000)} minutes. Try again then, or use another model.`,
  );
}

async function pause(ms: number, signal: AbortSignal): Promise<void> {
  const { setTimeout } = await import("node:timers/promises");
  // The timer rejects with an error of its own, where callers expect the signal's reason.
  await setTimeout(ms, undefined, { signal }).catch(() => signal.throwIfAborted());
}
