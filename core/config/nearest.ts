import { editDistance } from "../edit-distance.ts";

/** The candidate that `word` is most likely a slip for. */
export function nearest(word: string, candidates: string[]): string | undefined {
  const limit = word.length > 4 ? 2 : 1;
  return candidates
    .filter((candidate) => Math.abs(candidate.length - word.length) <= limit)
    .map((candidate) => ({ candidate, cost: editDistance(word.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ cost }) => cost <= limit)
    .sort((a, b) => a.cost - b.cost)[0]?.candidate;
}
