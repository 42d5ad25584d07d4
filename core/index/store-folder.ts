import { readdir, rm, stat, utimes } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { indexConstants } from "../../native/index.ts";
import { VECTOR_FORMAT } from "./vectors/segment.ts";

const HOUR_MS = 3_600_000;
const KEPT_MS = 30 * 24 * HOUR_MS;

/** Where a root's index is kept. The format is in the name, so two releases do not rebuild each other's. */
export function storeFolder(home: string, root: string): string {
  const label = basename(root).replace(/\W/g, "").slice(0, 24);
  return join(home, "cache", "index", `${label}-${Bun.hash(root).toString(16)}-v${indexConstants().format}`);
}

/** Marks `store` as used. Removes indexes that have not been for a month, and drafts that a killed core left. */
export async function tidyStores(store: string): Promise<void> {
  await utimes(store, new Date(), new Date()).catch(() => {});
  await removeOld(dirname(store), /-v\d+$/, KEPT_MS);
  await removeOld(store, /\.draft$/, HOUR_MS);
}

/** Where the vectors of one model are kept, beside the index that `storeFolder` gave. */
export function vectorFolder(store: string, modelId: string): string {
  return store.replace(/-v\d+$/, `-vectors-${Bun.hash(modelId).toString(16)}-v${VECTOR_FORMAT}`);
}

async function removeOld(folder: string, pattern: RegExp, ageMs: number): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const path = join(folder, name);
    try {
      if (pattern.test(name) && Date.now() - (await stat(path)).mtimeMs > ageMs)
        await rm(path, { recursive: true });
    } catch {
      // Another core is tidying too, or is still using it.
    }
  }
}
