import { mkdir, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Neighbour, VectorTable } from "../../../native/vectors.ts";
import { decodeSegment, encodeSegment, type Segment, type Vectors, vectorsOf } from "./segment.ts";

const EXTENSION = ".vec";
/** Segments are merged until they have this many vectors. */
const FULL_SEGMENT = 2048;
const MOST_SMALL_SEGMENTS = 32;

/**
 * The vectors of one model, on disk and in memory. Its files never change and have no manifest, so cores share it
 * without a lock: each takes up what the others wrote. Only `nearest` may be called while another call runs.
 */
export class VectorStore {
  /** In memory. A vector whose file has gone is as good as before. */
  readonly hashes = new Set<number>();
  private readonly segments = new Map<string, Float64Array>();
  private table?: VectorTable;

  constructor(private readonly folder: string) {}

  get dimensions(): number | undefined {
    return this.table?.dimensions;
  }

  /** Takes up new segments, and deletes damaged ones. */
  async sync(signal: AbortSignal): Promise<void> {
    const listed = await readdir(this.folder).catch(() => []);
    const names = new Set(
      listed
        .filter((name) => name.endsWith(EXTENSION))
        .sort()
        .reverse(),
    );
    for (const name of this.segments.keys()) if (!names.has(name)) this.segments.delete(name);

    for (const name of names) {
      if (this.segments.has(name)) continue;
      const segment = await this.read(name);
      signal.throwIfAborted();
      // The newest decides the size.
      if (segment && segment.dimensions === (this.dimensions ?? segment.dimensions))
        await this.load(name, segment);
      else await this.remove(name);
    }
  }

  async add(vectors: Vectors, signal: AbortSignal): Promise<void> {
    await this.write(vectors);
    await this.sync(signal);
    const small = [...this.segments].filter(([, hashes]) => hashes.length < FULL_SEGMENT);
    if (small.length > MOST_SMALL_SEGMENTS) await this.rewrite(small, () => false, signal);
  }

  /** Takes vectors off the disk and out of memory. */
  async drop(isDropped: (hash: number) => boolean, signal: AbortSignal): Promise<void> {
    const holding = [...this.segments].filter(([, hashes]) => hashes.some(isDropped));
    await this.rewrite(holding, isDropped, signal);
    this.close();
    await this.sync(signal);
  }

  async nearest(query: Int8Array, limit: number, skipped: readonly number[]): Promise<Neighbour[]> {
    return (await this.table?.nearest(query, limit, skipped)) ?? [];
  }

  /** Frees the memory. `sync` fills it again. */
  close(): void {
    this.table?.close();
    this.table = undefined;
    this.hashes.clear();
    this.segments.clear();
  }

  private async load(name: string, segment: Segment): Promise<void> {
    const { dimensions, hashes } = segment;
    const fresh = vectorsOf(segment).filter(([hash]) => !this.hashes.has(hash));
    const values = new Int8Array(fresh.length * dimensions);
    for (const [at, [, vector]] of fresh.entries()) values.set(vector, at * dimensions);

    this.table ??= new VectorTable(dimensions);
    await this.table.add(
      Float64Array.from(fresh, ([hash]) => hash),
      values,
    );
    for (const hash of hashes) this.hashes.add(hash);
    this.segments.set(name, hashes);
  }

  /** A segment goes only once what is kept of it has been written anew. */
  private async rewrite(
    segments: [string, Float64Array][],
    isDropped: (hash: number) => boolean,
    signal: AbortSignal,
  ): Promise<void> {
    const kept: Vectors = new Map();
    const spent: string[] = [];
    for (const [at, [name]] of segments.entries()) {
      signal.throwIfAborted();
      const segment = await this.read(name);
      for (const [hash, vector] of segment ? vectorsOf(segment) : [])
        if (!isDropped(hash)) kept.set(hash, vector);
      spent.push(name);
      if (kept.size < FULL_SEGMENT && at < segments.length - 1) continue;

      await this.write(kept);
      kept.clear();
      for (const each of spent.splice(0)) await this.remove(each);
    }
  }

  private read(name: string): Promise<Segment | undefined> {
    return readFile(join(this.folder, name)).then(decodeSegment, () => undefined);
  }

  private async write(vectors: Vectors): Promise<void> {
    if (vectors.size === 0) return;
    // Names sort by age.
    const path = join(this.folder, Bun.randomUUIDv7());
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    try {
      await writeFile(`${path}.draft`, encodeSegment(vectors));
      await rename(`${path}.draft`, path + EXTENSION);
    } finally {
      await rm(`${path}.draft`, { force: true });
    }
  }

  private async remove(name: string): Promise<void> {
    this.segments.delete(name);
    // On Windows this fails while another core reads it. That core or a later one removes it.
    await rm(join(this.folder, name), { force: true }).catch(() => {});
  }
}
