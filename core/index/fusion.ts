import type { IndexHit } from "../../protocol/methods/index.ts";

// The scale is that of the lexical score, which is about 2 for a file that matches every word well.
// docs/benchmarks.md has what other weights and methods score.

/** Below this, the words of the query were hardly found. */
const FAIR_SCORE = 1;
const VECTOR_WEIGHT = 0.2;

/** A name that the code has is answered best by its definition, which no model improves on. */
export function isAnsweredByName(query: string, lexical: readonly IndexHit[]): boolean {
  return /^[\w$.:#-]+$/.test(query.trim()) && (lexical[0]?.score ?? 0) >= FAIR_SCORE;
}

/** Adds to each file's best hit by its nearest chunk, and the more so the less the words found. Both are best first. */
export function fuse(lexical: readonly IndexHit[], nearest: readonly IndexHit[]): IndexHit[] {
  const weight = VECTOR_WEIGHT + doubtOf(lexical);
  const shares = sharesOf(nearest.map(({ score }) => score));
  const bonuses = new Map<string, IndexHit>();
  for (const [at, hit] of nearest.entries()) {
    const score = weight * (shares[at] ?? 0);
    if (score > 0 && !bonuses.has(hit.path)) bonuses.set(hit.path, { ...hit, score });
  }

  const raised = lexical.map((hit) => {
    const bonus = bonuses.get(hit.path);
    if (!bonus) return hit;
    bonuses.delete(hit.path);
    return { ...(bonus.score > hit.score ? bonus : hit), score: hit.score + bonus.score };
  });
  // A nearest chunk that took the place of its file's best may be further down too.
  const byPlace = Map.groupBy(
    [...raised, ...bonuses.values()],
    ({ path, startLine }) => `${startLine}:${path}`,
  );
  return bestFirst([...byPlace.values()].flatMap((same) => same.slice(0, 1)));
}

/** Adds a reranker's scores, one for each of `judged`, to those hits. */
export function blend(
  hits: readonly IndexHit[],
  judged: readonly IndexHit[],
  scores: number[],
  weight: number,
): IndexHit[] {
  const shares = sharesOf(scores);
  const bonuses = new Map(judged.map((hit, at) => [hit, (weight + doubtOf(hits)) * (shares[at] ?? 0)]));
  return bestFirst(hits.map((hit) => ({ ...hit, score: hit.score + (bonuses.get(hit) ?? 0) })));
}

export function bestFirst(hits: readonly IndexHit[]): IndexHit[] {
  return hits.toSorted((a, b) => b.score - a.score);
}

/** The less a ranking found, the more a model has to say. */
function doubtOf(hits: readonly IndexHit[]): number {
  return Math.max(0, FAIR_SCORE - (hits[0]?.score ?? 0));
}

/** From 0 for the worst to 1 for the best, since each model has a scale of its own. */
function sharesOf(scores: number[]): number[] {
  const lowest = Math.min(...scores);
  const range = Math.max(...scores) - lowest;
  return scores.map((score) => (range > 0 ? (score - lowest) / range : 0));
}
