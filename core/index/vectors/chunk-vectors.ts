import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Hit, hashChunk } from "../../../native/index.ts";
import { MOST_DIMENSIONS, quantise } from "../../../native/vectors.ts";
import type { IndexStatus } from "../../../protocol/methods/index.ts";
import { messageOf, UserError } from "../../errors.ts";
import type { Embedder } from "../../models/retrieval/embedder.ts";
import { chunkReader, passageOf } from "../chunk-text.ts";
import type { CodeIndex } from "../code-index.ts";
import { tidyStores, vectorFolder } from "../store-folder.ts";
import { VectorStore } from "./store.ts";
import { WantedChunks } from "./wanted-chunks.ts";

const MOST_CHUNKS = 200_000;
const MOST_BYTES = 320e6;
const BATCH = 32;
const BATCH_MS = 300_000;
/** Vectors of text that is gone are kept for a while, because an undo or a branch switch brings it back. */
const SPARE_VECTORS = 2000;
const SPARE_SHARE = 0.25;

export interface VectorOptions {
  index: CodeIndex;
  embedder: Embedder;
  /** Whether the model may see this file. */
  admits(path: string): boolean;
  /** Called before each request. It waits through a pause, and brings `admits` and `signal` up to date. */
  beforeBatch(): Promise<void>;
  onProgress(): void;
  /** Ends it for good. */
  signal: AbortSignal;
  mostChunks?: number;
}

/** Keeps a vector for each chunk of one index, and finds the nearest. */
export class ChunkVectors {
  /** Why the last `update` stopped short. */
  failure?: { message: string; at: number };
  private readonly store: VectorStore;
  private readonly folder: string;
  private readonly wanted = new WantedChunks();
  private readonly changed = new Set<string>();
  private readonly stopListening: () => void;
  private running?: Promise<void>;
  private isListed = false;
  private isComplete = false;
  private isLimited = false;
  private hasResized = false;
  private embedded = 0;
  /** Stored, and of no chunk. */
  private spare: number[] = [];
  /** The size of the model's answers, which a server may change while the model keeps its name. */
  private dimensions?: number;

  constructor(private readonly options: VectorOptions) {
    const { index, embedder } = options;
    this.folder = vectorFolder(index.store, embedder.id);
    this.store = new VectorStore(this.folder);
    this.stopListening = index.onChange((changed, removed) => {
      for (const path of [...changed, ...removed]) this.changed.add(path);
    });
  }

  get status(): NonNullable<IndexStatus["vectors"]> {
    const state = this.running ? "embedding" : this.isComplete ? "ready" : "idle";
    return { state, chunks: this.wanted.size, embedded: this.embedded, limited: this.isLimited };
  }

  /** Embeds what the index's last refresh left without a vector. It never rejects. */
  update(): Promise<void> {
    if (this.isComplete && this.changed.size === 0) return this.running ?? Promise.resolve();
    this.running ??= this.catchUp()
      .catch((error) => {
        if (!this.options.signal.aborted) this.failure = { message: messageOf(error), at: performance.now() };
      })
      .finally(() => {
        this.running = undefined;
        this.options.onProgress();
      });
    return this.running;
  }

  /** Scores are cosines. The index has the last word on each hit, so none is of a file that has changed or left it. */
  async nearest(query: Float32Array, limit: number): Promise<Hit[]> {
    if (query.length !== this.store.dimensions) {
      this.dimensions = query.length;
      this.isComplete = false;
      return [];
    }
    const neighbours = await this.store.nearest(quantise(query), limit, this.spare);
    const hits: Hit[] = [];
    for (const { key, similarity } of neighbours) {
      for (const path of this.wanted.pathsOf(key)) {
        const chunk = (await this.options.index.chunks(path)).find(({ hash }) => hash === key);
        if (chunk) hits.push({ path, startLine: chunk.startLine, endLine: chunk.endLine, score: similarity });
      }
    }
    return hits;
  }

  /** Call it after aborting `signal`. */
  async close(): Promise<void> {
    this.stopListening();
    await this.running;
    this.store.close();
  }

  private get mostChunks(): number {
    return Math.min(this.options.mostChunks ?? MOST_CHUNKS, MOST_BYTES / (this.store.dimensions ?? 1));
  }

  private get isOfOtherSize(): boolean {
    const stored = this.store.dimensions;
    return stored !== undefined && stored !== (this.dimensions ?? stored);
  }

  private async catchUp(): Promise<void> {
    const { index, signal } = this.options;
    this.isComplete = false;
    if (!this.isListed) {
      await tidyStores(this.folder);
      for (const path of await index.files()) this.changed.add(path);
      this.isListed = true;
    }
    do {
      await this.store.sync(signal);
      if (this.isOfOtherSize) await this.store.drop(() => true, signal);
      await this.plan();
      await this.fill();
    } while (this.changed.size > 0 || this.isOfOtherSize);
    this.failure = undefined;
    this.isComplete = true;
  }

  /** Works out which chunks want a vector, and drops the vectors that must not stay. */
  private async plan(): Promise<void> {
    const { index, admits, signal } = this.options;
    const hidden = new Set<number>();
    for (const path of shallowFirst(this.changed)) {
      signal.throwIfAborted();
      this.changed.delete(path);
      const before = this.wanted.hashesOf(path);
      if (before.length === 0 && this.wanted.size >= this.mostChunks) {
        this.isLimited = true;
        continue;
      }
      const hashes = (await index.chunks(path)).map(({ hash }) => hash);
      const isHidden = hashes.length === 0 ? existsSync(join(index.root, path)) : !admits(path);
      for (const hash of isHidden ? [...before, ...hashes] : []) hidden.add(hash);
      this.wanted.set(path, isHidden ? [] : hashes);
    }

    const { hashes: stored } = this.store;
    const findSpare = (): number[] => [...stored].filter((hash) => !this.wanted.has(hash));
    this.spare = findSpare();
    const isCrowded = this.spare.length > Math.max(SPARE_VECTORS, this.wanted.size * SPARE_SHARE);
    const dropped = new Set(this.spare.filter((hash) => isCrowded || hidden.has(hash)));
    if (dropped.size > 0) {
      await this.store.drop((hash) => dropped.has(hash), signal);
      this.spare = findSpare();
    }
    this.embedded = stored.size - this.spare.length;
    this.options.onProgress();
  }

  private async fill(): Promise<void> {
    const { index, signal } = this.options;
    const isMissing = (hash: number): boolean => !this.store.hashes.has(hash);
    const batch = new Map<number, Passage>();
    // In an order of its own, so that two cores seldom pay for the same chunk.
    for (const path of shuffled(
      this.wanted.paths().filter((each) => this.wanted.hashesOf(each).some(isMissing)),
    )) {
      signal.throwIfAborted();
      const textOf = await chunkReader(join(index.root, path));
      for (const chunk of await index.chunks(path)) {
        const text = textOf(chunk);
        // A file that was saved since the refresh comes back with the next one.
        if (isMissing(chunk.hash) && hashChunk(text) === chunk.hash) batch.set(chunk.hash, { path, text });
        if (batch.size === BATCH && !(await this.send(batch))) return;
      }
    }
    await this.send(batch);
  }

  /** Empties the batch. Gives false when no more may be sent. */
  private async send(batch: Map<number, Passage>): Promise<boolean> {
    if (batch.size === 0) return true;
    const { embedder, admits, beforeBatch, onProgress, signal } = this.options;
    await beforeBatch();
    signal.throwIfAborted();
    await this.store.sync(signal);
    const due = [...batch].filter(([hash, { path }]) => !this.store.hashes.has(hash) && admits(path));
    batch.clear();

    const texts = due.map(([, { path, text }]) => passageOf(path, text, embedder.maxChunkSize));
    const vectors = (await embedBatch(embedder, texts, signal)).map(quantise);
    this.dimensions = vectors[0]?.length ?? this.dimensions;
    if (this.isOfOtherSize) return this.refuseChangingSize();
    await this.store.add(new Map(due.map(([hash], at) => [hash, vectors[at] as Int8Array])), signal);

    this.embedded = Math.min(this.store.hashes.size - this.spare.length, this.wanted.size);
    onProgress();
    const isFull = this.embedded >= this.mostChunks && this.embedded < this.wanted.size;
    this.isLimited ||= isFull;
    return !isFull;
  }

  /** Starting again once is right. Doing so at each batch would never end. */
  private refuseChangingSize(): false {
    if (!this.hasResized) {
      this.hasResized = true;
      return false;
    }
    const { name } = this.options.embedder;
    throw new UserError("model", `"${name}" keeps changing the size of its vectors. Check its server.`);
  }
}

interface Passage {
  path: string;
  text: string;
}

async function embedBatch(embedder: Embedder, texts: string[], signal: AbortSignal): Promise<Float32Array[]> {
  if (texts.length === 0) return [];
  const timeout = AbortSignal.timeout(BATCH_MS);
  const vectors = await embedder.embed(texts, "chunk", AbortSignal.any([signal, timeout])).catch((error) => {
    const fault = `"${embedder.name}" did not answer in ${BATCH_MS / 60_000} minutes. Check its server.`;
    throw timeout.aborted ? new UserError("model", fault) : error;
  });
  if (vectors.every(({ length }) => length <= MOST_DIMENSIONS)) return vectors;
  const fault = `"${embedder.name}" gives vectors of over ${MOST_DIMENSIONS} dimensions. Use another model.`;
  throw new UserError("model", fault);
}

function shallowFirst(paths: Iterable<string>): string[] {
  const byDepth = Object.groupBy(paths, (path) => path.split("/").length);
  return Object.values(byDepth).flatMap((group) => group ?? []);
}

function shuffled(paths: string[]): string[] {
  for (let at = paths.length - 1; at > 0; at--) {
    const other = Math.floor(Math.random() * (at + 1));
    [paths[at], paths[other]] = [paths[other] as string, paths[at] as string];
  }
  return paths;
}
