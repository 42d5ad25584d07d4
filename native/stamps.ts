import { toNamespacedPath } from "node:path";
import { type Job, loadAddon, runJob } from "./addon.ts";

export interface Listing {
  path: string;
  /** The names in the folder, each followed by NUL. */
  names: string;
}

interface StampsAddon {
  stampEntries(listing: string, freshMs: number): Job<Float64Array>;
}

/** FAT keeps times in steps of two seconds. */
const COARSEST_CLOCK_MS = 2000;

/**
 * For each folder, its own stamp and then one for each name. A stamp differs once the entry has been written to.
 * It is 0 for what is missing, and negative for what is so new that it could change again and keep its stamp.
 */
export function stampEntries(folders: readonly Listing[], signal?: AbortSignal): Promise<Float64Array> {
  const listing = folders.map(({ path, names }) => `${toNamespacedPath(path)}\0${names}\0`).join("");
  return runJob(() => loadAddon<StampsAddon>().stampEntries(listing, Date.now() - COARSEST_CLOCK_MS), signal);
}
