import { type Stats, statSync } from "node:fs";

/**
 * For the few paths that are checked before every step. It is synchronous because the system has them cached, and
 * answers sooner than a trip to the thread pool would. A path that cannot be reached counts as missing.
 */
export function quickStat(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
