import { join, relative, sep } from "node:path";
import { z } from "zod";
import type { IndexHit } from "../../protocol/methods/index.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import { paramsOf } from "../context/params.ts";
import { messageOf } from "../errors.ts";
import { type Embedder, openEmbedder } from "../models/retrieval/embedder.ts";
import { openReranker, type Reranker } from "../models/retrieval/reranker.ts";
import { type Privacy, privacyOf } from "../permissions/privacy.ts";
import { realPath } from "../permissions/real-path.ts";
import { within } from "../within.ts";
import type { Screen, Workspace } from "../workspace/workspace.ts";
import { chunkReader, passageOf, shortened } from "./chunk-text.ts";
import type { CodeIndex } from "./code-index.ts";
import { bestFirst, blend, fuse, isAnsweredByName } from "./fusion.ts";
import { isOwnFile } from "./own-file.ts";
import { Patience, REST_MS } from "./patience.ts";
import { ChunkVectors } from "./vectors/chunk-vectors.ts";

const NEAREST = 100;
const FILL_WAIT_MS = 1500;
const EMBED_WAIT_MS = 2000;
const RERANK_WAIT_MS = 5000;
/** With fewer vectors than this share, they would favour whatever happened to be embedded first. */
const USABLE_SHARE = 0.9;

/** Of the `codebase` context provider. The first two have Continue's names and defaults. */
const RerankParams = z.object({
  nRetrieve: z.int().min(1).default(25),
  useReranking: z.boolean().default(true),
  rerankWeight: z.number().min(0).default(0.1),
});
type SetReranker = Reranker & z.infer<typeof RerankParams>;

export interface RankingOptions {
  home: string;
  workspace: Workspace;
  indexes: CodeIndex[];
  loaded: LoadedConfig;
  isPaused(): boolean;
  /** Waits through a pause, and closes this ranking if its config is no longer the current one. */
  beforeBatch(signal: AbortSignal): Promise<void>;
}

/** What the `embed` and `rerank` models of one config add to a workspace's searches. None of their faults is thrown. */
export class ModelRanking {
  private readonly closed = new AbortController();
  private readonly embedding = new Patience(EMBED_WAIT_MS, this.closed.signal);
  private readonly reranking = new Patience(RERANK_WAIT_MS, this.closed.signal);
  private readonly vectors = new Map<CodeIndex, ChunkVectors>();
  private readonly privacy: Privacy;
  private readonly opened: Promise<void>;
  private embedder?: Embedder;
  private reranker?: SetReranker;
  private configFault?: string;

  constructor(private readonly options: RankingOptions) {
    const { home, workspace, loaded } = options;
    this.privacy = privacyOf(home, workspace, loaded);
    this.opened = this.open();
  }

  get isClosed(): boolean {
    return this.closed.signal.aborted;
  }

  get isFilling(): boolean {
    return [...this.vectors.values()].some(({ status }) => status.state === "embedding");
  }

  /** Resolves when each chunk has its vector, or the model has failed. */
  async fill(): Promise<void> {
    await this.opened;
    await this.update([...this.vectors.values()]);
  }

  async rank(
    query: string,
    lexical: IndexHit[],
    screen: Screen | undefined,
    signal: AbortSignal,
  ): Promise<IndexHit[]> {
    await within(EMBED_WAIT_MS, this.opened, signal);
    // Only the search that starts a fill waits for it, which is enough for an edit or a small project.
    const filled = this.update([...this.vectors.values()].filter(isDue));
    if (query.trim() === "" || isAnsweredByName(query, lexical)) return lexical;
    if (!this.options.isPaused()) await within(FILL_WAIT_MS, filled, signal);

    const nearest = await this.nearest(query, signal);
    const hits = await this.rerank(
      query,
      nearest.length > 0 ? fuse(lexical, nearest) : lexical,
      screen,
      signal,
    );
    this.report();
    return hits;
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    this.closed.abort();
    for (const index of this.options.indexes) index.annotate({});
    await Promise.all([...this.vectors.values()].map((vectors) => vectors.close()));
  }

  private async open(): Promise<void> {
    const { loaded, workspace, indexes, beforeBatch } = this.options;
    const { signal } = this.closed;
    const note = (error: unknown): undefined => {
      this.configFault = messageOf(error);
    };
    this.reranker = await rerankerOf(loaded).catch(note);
    const embedder = await openEmbedder(loaded).catch(note);
    this.embedder = embedder;

    for (const index of indexes) {
      if (!embedder || signal.aborted) break;
      const vectors = new ChunkVectors({
        index,
        embedder,
        signal,
        admits: (path) => isOwnFile(workspace, index.root, path) && this.admits(join(index.root, path)),
        beforeBatch: () => beforeBatch(signal).then(this.privacy.refresh),
        onProgress: () => this.report(),
      });
      this.vectors.set(index, vectors);
    }
    this.report();
  }

  private admits(file: string): boolean {
    try {
      return this.privacy.admits(file);
    } catch {
      // An ignore file that cannot be read may well name it.
      return false;
    }
  }

  private async update(all: ChunkVectors[]): Promise<void> {
    this.privacy.refresh();
    // An index that a pause has left half built does not list all its files.
    if (!this.options.isPaused()) await Promise.all(all.map((vectors) => vectors.update()));
  }

  private async nearest(query: string, signal: AbortSignal): Promise<IndexHit[]> {
    const { embedder } = this;
    const usable = [...this.vectors].filter(
      ([, { status }]) =>
        status.embedded > 0 && (status.limited || status.embedded >= status.chunks * USABLE_SHARE),
    );
    if (!embedder || usable.length === 0) return [];

    const search = async (until: AbortSignal): Promise<IndexHit[]> => {
      const [vector = new Float32Array()] = await embedder.embed(
        [shortened(query, embedder.maxChunkSize)],
        "query",
        until,
      );
      const hits: IndexHit[] = [];
      for (const [{ root }, vectors] of usable) {
        for (const hit of await vectors.nearest(vector, NEAREST))
          hits.push({ ...hit, path: join(root, hit.path) });
      }
      return bestFirst(hits);
    };
    return (await this.embedding.ask(embedder.name, search, signal)) ?? [];
  }

  private async rerank(
    query: string,
    hits: IndexHit[],
    screen: Screen | undefined,
    signal: AbortSignal,
  ): Promise<IndexHit[]> {
    const { reranker } = this;
    if (!reranker) return hits;
    const { workspace } = this.options;
    const judged = hits
      .slice(0, reranker.nRetrieve)
      .filter(({ path }) => this.admits(path) && !screen?.withholds(realPath(path)));
    if (judged.length < 2) return hits;

    const judge = async (until: AbortSignal): Promise<number[]> => {
      const passages: string[] = [];
      for (const hit of judged) {
        const shown = relative(workspace.root, hit.path).replaceAll(sep, "/");
        passages.push(passageOf(shown, (await chunkReader(hit.path))(hit)));
      }
      return reranker.rerank(shortened(query), passages, until);
    };
    const scores = await this.reranking.ask(reranker.name, judge, signal);
    return scores ? blend(hits, judged, scores, reranker.rerankWeight) : hits;
  }

  private report(): void {
    for (const index of this.isClosed ? [] : this.options.indexes) {
      const vectors = this.vectors.get(index);
      const warning =
        this.configFault ?? vectors?.failure?.message ?? this.embedding.warning ?? this.reranking.warning;
      index.annotate({ ...(vectors && { vectors: vectors.status }), ...(warning && { warning }) });
    }
  }
}

async function rerankerOf(loaded: LoadedConfig): Promise<SetReranker | undefined> {
  const params = paramsOf("codebase", loaded.config, RerankParams);
  const reranker = params.useReranking ? await openReranker(loaded) : undefined;
  return reranker && { ...reranker, ...params };
}

function isDue({ status, failure }: ChunkVectors): boolean {
  return status.state !== "embedding" && (!failure || performance.now() - failure.at > REST_MS);
}
