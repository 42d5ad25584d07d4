import { messageOf } from "../errors.ts";
import { within } from "../within.ts";

export const REST_MS = 30_000;

/** How long searches wait for one model. After it has failed or been late, they go without it for a while. */
export class Patience {
  private failure?: { message: string; at: number };

  constructor(
    private readonly waitMs: number,
    private readonly closed: AbortSignal,
  ) {}

  get warning(): string | undefined {
    return this.failure?.message;
  }

  /** Undefined when the search must do without. It rejects only when `signal` is aborted. */
  async ask<Value>(
    name: string,
    request: (signal: AbortSignal) => Promise<Value>,
    signal: AbortSignal,
  ): Promise<Value | undefined> {
    if (this.failure && performance.now() - this.failure.at < REST_MS) return undefined;
    const fail = (message: string): undefined => {
      this.failure = { message, at: performance.now() };
    };

    // A late request goes on, because a server stops loading its model when the client leaves.
    const limit = AbortSignal.timeout(REST_MS);
    const answer = request(AbortSignal.any([this.closed, limit])).then(
      (value) => ({ value }),
      (error) => ({ value: limit.aborted ? undefined : fail(messageOf(error)) }),
    );
    const timely = await within(this.waitMs, answer, signal);
    if (!timely)
      return fail(`"${name}" did not answer in ${this.waitMs / 1000} s. A later search asks it again.`);
    if (timely.value !== undefined) this.failure = undefined;
    return timely.value;
  }
}
