import { setImmediate as nextTurn } from "node:timers/promises";

const PATHS_PER_TURN = 10_000;
/** More than the length of any path, so that length only breaks ties. */
const TIER = 100_000;

/** macOS stores an accented letter as two characters, and keyboards type it as one. */
function fold(text: string): string {
  return text.normalize().toLowerCase();
}

function hasInOrder(text: string, letters: string): boolean {
  let at = 0;
  for (const letter of letters) {
    at = text.indexOf(letter, at) + 1;
    if (at === 0) return false;
  }
  return true;
}

/** Lower is better. */
function tierOf(path: string, query: string): number | undefined {
  if (query === "") return path.split("/").length + (/(^|\/)\./.test(path) ? 100 : 0);
  if (!hasInOrder(path, query)) return undefined;

  const name = path.slice(path.lastIndexOf("/") + 1);
  if (name === query || name.startsWith(`${query}.`)) return 0;
  if (name.startsWith(query)) return 1;
  if (name.includes(query)) return 2;
  if (path.includes(query)) return 3;
  return hasInOrder(name, query) ? 4 : 5;
}

/** The paths that hold the query's letters in order. Matches in the name come first, then short paths. */
export async function rankPaths(
  paths: string[],
  query: string,
  limit: number,
  signal: AbortSignal,
): Promise<string[]> {
  const wanted = fold(query)
    .replaceAll("\\", "/")
    .replace(/^\.\/|\s/g, "");
  let best: { path: string; score: number }[] = [];
  const prune = (): void => {
    best = best.sort((a, b) => a.score - b.score || (a.path < b.path ? -1 : 1)).slice(0, limit);
  };

  for (const [at, path] of paths.entries()) {
    const tier = tierOf(fold(path), wanted);
    if (tier !== undefined) best.push({ path, score: tier * TIER + path.length });
    if (at % PATHS_PER_TURN === PATHS_PER_TURN - 1) {
      prune();
      await nextTurn(undefined, { signal });
    }
  }
  prune();
  return best.map(({ path }) => path);
}
