export const MAX_MESSAGE_LENGTH = 32 * 1024 * 1024;
export const TOO_LARGE = "It sent a message of over 32 MB, and was stopped.";

const WINDOW_MS = 10_000;

/** Gives a function that counts, and says whether the count of the last ten seconds is over `limit`. */
export function rateMeter(limit: number): (amount: number) => boolean {
  let since = 0;
  let count = 0;
  return (amount) => {
    const now = performance.now();
    if (now - since > WINDOW_MS) [since, count] = [now, 0];
    count += amount;
    return count > limit;
  };
}

/** How a transport tells its connection of what is not a message. */
export interface Reports {
  log(text: string): void;
  /** The connection is lost, or must end, for this reason. */
  fail(reason: string): void;
}
