import { messageOf, UserError } from "../errors.ts";
import type { Model } from "./model.ts";
import { TransientError } from "./model-errors.ts";
import { type RetryPolicy, withRetry } from "./retry.ts";

/** One quick second try, since another model is waiting. */
const BRIEF: RetryPolicy = { attempts: 2, firstDelayMs: 500, maxDelayMs: 2000 };

export interface Fallback {
  name: string;
  /** Called only when it is needed. */
  open(signal: AbortSignal): Promise<Model>;
}

/**
 * Moves on to the next model when one is rate-limited or down, and stays there, which keeps its cache warm.
 * When none answers, the first is waited for as if it had no fallbacks.
 */
export function withFallbacks(first: Model, fallbacks: readonly Fallback[]): Model {
  let current = first;
  let next = 0;

  return {
    name: first.name,
    instructions: first.instructions,
    get contextLength() {
      return current.contextLength;
    },
    async *stream(request, signal) {
      for (;;) {
        let reason: string;
        try {
          return yield* withRetry(current, BRIEF).stream(request, signal);
        } catch (error) {
          if (!(error instanceof UserError && error.cause instanceof TransientError)) throw error;
          reason = error.cause.message;
        }

        current = first;
        for (const fallback of fallbacks.slice(next)) {
          next++;
          try {
            current = await fallback.open(signal);
            break;
          } catch (error) {
            signal.throwIfAborted();
            reason += ` ${fallback.name} cannot take over: ${messageOf(error)}`;
          }
        }
        yield { type: "retry", attempt: 1, delayMs: 0, reason, fallback: current.name };
        if (current === first) {
          next = 0;
          return yield* withRetry(first).stream(request, signal);
        }
      }
    },
  };
}
