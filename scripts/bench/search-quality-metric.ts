import { z } from "zod";

const Label = z.union([
  z.string().transform((path) => ({ path, start_line: undefined, end_line: undefined })),
  z.object({ path: z.string(), start_line: z.int().optional(), end_line: z.int().optional() }),
]);
export type Label = z.output<typeof Label>;

/** The questions about one repository. Paths of labels start at its top; `root` is the folder to index. */
export const Labels = z.object({
  root: z.string().nullish(),
  queries: z
    .array(
      z.object({ query: z.string(), relevant: z.array(Label).min(1), secondary: z.array(Label).default([]) }),
    )
    .min(1),
});

export interface RankedChunk {
  path: string;
  startLine: number;
  endLine: number;
}

export const DEPTH = 10;

const gainAt = (place: number): number => 1 / Math.log2(place + 2);

/** Each label takes the place of the first chunk that overlaps it, and a place counts once. */
export function ndcg(chunks: RankedChunk[], labels: Label[]): number {
  const places = new Set(
    labels.map(({ path, start_line = 1, end_line = Number.POSITIVE_INFINITY }) =>
      chunks
        .slice(0, DEPTH)
        .findIndex(
          (chunk) => chunk.path === path && chunk.startLine <= end_line && chunk.endLine >= start_line,
        ),
    ),
  );
  places.delete(-1);

  const gained = [...places].reduce((sum, place) => sum + gainAt(place), 0);
  return gained / labels.slice(0, DEPTH).reduce((sum, _, place) => sum + gainAt(place), 0);
}
