import { type Job, loadAddon, runJob } from "./addon.ts";

export const MOST_DIMENSIONS = 16_384;

export interface Neighbour {
  key: number;
  /** The cosine of the angle to the query. */
  similarity: number;
}

interface Table {
  add(keys: Float64Array, values: Int8Array): Job<void>;
  nearest(query: Int8Array, limit: number, skipped: Float64Array): Job<Neighbour[]>;
  close(): void;
}

interface VectorsAddon {
  openVectors(dimensions: number): Table;
}

/** One byte a dimension. Only the direction is kept, which is all that a cosine needs. */
export function quantise(vector: Float32Array): Int8Array {
  const largest = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return new Int8Array(vector.map((value) => Math.round((value / largest) * 127)));
}

/** Quantised vectors in memory, searched exactly and off the event loop. */
export class VectorTable {
  private readonly table: Table;

  constructor(readonly dimensions: number) {
    this.table = loadAddon<VectorsAddon>().openVectors(dimensions);
  }

  /** `values` has one vector for each key, one after another. */
  add(keys: Float64Array, values: Int8Array): Promise<void> {
    return runJob(() => this.table.add(keys, values));
  }

  nearest(query: Int8Array, limit: number, skipped: readonly number[] = []): Promise<Neighbour[]> {
    return runJob(() => this.table.nearest(query, limit, new Float64Array(skipped)));
  }

  close(): void {
    this.table.close();
  }
}
