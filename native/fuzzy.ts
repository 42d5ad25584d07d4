import { type Job, loadAddon, runJob } from "./addon.ts";

interface FuzzyAddon {
  openFinder(names: string): (query: string, limit: number) => Job<number[]>;
}

/** Gives the items whose names hold the query's characters in order, best first. */
export type Finder<Item> = (query: string, limit: number, signal?: AbortSignal) => Promise<Item[]>;

/**
 * Makes a list of paths or symbols ready for many queries: keep the result for as long as the list.
 * Matches after the last `/` come first, then those at the starts of words, then short names.
 * Case, accents and spaces do not matter. An empty query gives the shallowest paths.
 */
export function fuzzyFinder<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => string = String,
): Finder<Item> {
  // macOS stores some letters as two characters, and keyboards type them as one.
  const names = [...items.map((item) => nameOf(item).replaceAll("\0", "")), ""].join("\0");
  const find = loadAddon<FuzzyAddon>().openFinder(names.normalize());

  return async (query, limit, signal) => {
    const wanted = query
      .normalize()
      .replaceAll("\\", "/")
      .replace(/^\.\/|\s/g, "");
    const places = await runJob(() => find(wanted, Math.min(limit, items.length)), signal);
    return places.map((place) => items[place] as Item);
  };
}
