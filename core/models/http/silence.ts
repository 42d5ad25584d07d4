import { UserError } from "../../errors.ts";
import { within } from "../../within.ts";
import type { ModelEvent } from "../model.ts";
import { TransientError } from "../model-errors.ts";
import type { Endpoint } from "./endpoint.ts";
import { addressOf, setting } from "./failures.ts";

export type Waiting = Extract<ModelEvent, { type: "waiting" }>;

/** Times how long a server has said nothing, over the life of one request. */
export class Silence {
  #since = performance.now();
  #reports = 0;
  #hasSpoken = false;

  constructor(private readonly endpoint: Endpoint) {}

  break(): void {
    this.#since = performance.now();
    this.#reports = 0;
    this.#hasSpoken = true;
  }

  /** Waits for `promise`, reports a long wait, and throws when the silence passes the time limit. */
  async *during<T extends object>(promise: Promise<T>): AsyncGenerator<Waiting, T> {
    const { timeoutMs, waitingEveryMs } = this.endpoint;
    for (;;) {
      const dueMs = Math.min(timeoutMs, (this.#reports + 1) * waitingEveryMs);
      const value = await within(Math.max(0, this.#since + dueMs - performance.now()), promise);
      if (value) return value;
      if (dueMs === timeoutMs) throw this.#timeout();
      this.#reports++;
      yield { type: "waiting", seconds: Math.round(dueMs / 1000) };
    }
  }

  #timeout(): UserError {
    const { endpoint } = this;
    const message =
      `${addressOf(endpoint)} sent nothing for ${endpoint.timeoutMs / 1000} s. ` +
      `If the model is just slow, raise ${setting(endpoint, "requestOptions.timeout")}.`;
    // A model that is too slow to start will be as slow the next time. A stall midway may be a dead connection.
    return this.#hasSpoken ? new TransientError(message, { attempts: 2 }) : new UserError("model", message);
  }
}
