import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import type { IndexHit, IndexStatus } from "../../protocol/methods/index.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import { messageOf } from "../errors.ts";
import { within } from "../within.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { CodeIndex } from "./code-index.ts";
import { bestFirst } from "./fusion.ts";
import type { ModelRanking } from "./model-ranking.ts";
import { isOwnFile } from "./own-file.ts";

/** So many lexical hits go to the models, whatever the limit. */
const CANDIDATES = 200;
/** A config may wait for a locked keychain. */
const CONFIG_WAIT_MS = 3000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The indexes that one core has open, one for each root. They pause together. */
export class Indexes {
  private readonly open = new Map<string, CodeIndex>();
  /** By the roots of the workspace. */
  private readonly rankings = new Map<string, { settings: string; ranking: ModelRanking }>();
  private readonly events = new EventEmitter().setMaxListeners(0);
  private isPaused = false;
  private isClosed = false;

  constructor(
    private readonly home: string,
    private readonly config: (workspace: Workspace) => Promise<LoadedConfig>,
    private readonly onStatus: (status: IndexStatus) => void = () => {},
  ) {}

  /** Opening an index reads and builds nothing. */
  of(workspace: Workspace): CodeIndex[] {
    return [...new Set(workspace.roots)].map((root) => {
      const { home, onStatus } = this;
      const index =
        this.open.get(root) ?? new CodeIndex({ root, home, onStatus, isPaused: () => this.isPaused });
      this.open.set(root, index);
      return index;
    });
  }

  /** Resolves when the workspace is indexed and embedded, however long it is paused on the way. */
  async build(workspace: Workspace, signal: AbortSignal): Promise<void> {
    for (const index of this.of(workspace)) {
      while (!(await index.refresh(signal))) await this.resumed(signal);
    }
    for (let isDone = false; !isDone; ) {
      const ranking = await this.rankingOf(workspace);
      if (!ranking) return;
      await this.resumed(signal);
      await within(LONGEST_TIMER_MS, ranking.fill(), signal);
      // A change of the config has put another in its place.
      isDone = !ranking.isClosed;
    }
  }

  /** The best chunks of all roots, with absolute paths. The `embed` and `rerank` models help, if they answer in time. */
  async search(workspace: Workspace, query: string, limit: number, signal: AbortSignal): Promise<IndexHit[]> {
    const ranking = await within(CONFIG_WAIT_MS, this.rankingOf(workspace), signal);
    if (!ranking) return this.searchWords(workspace, query, limit, signal);
    const lexical = await this.searchWords(workspace, query, Math.max(limit, CANDIDATES), signal);
    return best(await ranking.rank(query, lexical, workspace.screen, signal), limit);
  }

  /** By the lexical ranking alone: it calls no model, and starts no embedding. */
  async searchWords(
    workspace: Workspace,
    query: string,
    limit: number,
    signal: AbortSignal,
  ): Promise<IndexHit[]> {
    const hits: IndexHit[] = [];
    for (const index of this.of(workspace)) {
      for (const hit of await index.search(query, limit, signal)) {
        if (isOwnFile(workspace, index.root, hit.path))
          hits.push({ ...hit, path: join(index.root, hit.path) });
      }
    }
    return best(hits, limit);
  }

  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    for (const index of this.open.values()) index.report();
    if (!isPaused) this.events.emit("resume");
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.rankings.values()].map(({ ranking }) => ranking.close()));
    await Promise.all([...this.open.values()].map((index) => index.close()));
  }

  private async resumed(signal: AbortSignal): Promise<void> {
    while (this.isPaused) await once(this.events, "resume", { signal });
  }

  /** For the config as it is now. Undefined when that has no such model, or cannot be read. */
  private async rankingOf({ root, roots }: Workspace): Promise<ModelRanking | undefined> {
    const workspace = { root, roots };
    const key = roots.join("\0");
    const config = await this.config(workspace).catch(messageOf);
    const loaded = typeof config === "string" ? undefined : config;
    const settings = loaded && settingsOf(loaded);
    const module = settings ? await import("./model-ranking.ts") : undefined;
    if (this.isClosed) return undefined;

    const last = this.rankings.get(key);
    if (last && last.settings === settings) return last.ranking;
    const wasFilling = last?.ranking.isFilling;
    this.rankings.delete(key);
    void last?.ranking.close();

    const indexes = this.of(workspace);
    if (!loaded || !settings || !module) {
      for (const index of indexes) index.annotate(typeof config === "string" ? { warning: config } : {});
      return undefined;
    }
    const ranking = new module.ModelRanking({
      home: this.home,
      workspace,
      indexes,
      loaded,
      isPaused: () => this.isPaused,
      beforeBatch: async (signal) => {
        await this.resumed(signal);
        await this.rankingOf(workspace);
      },
    });
    this.rankings.set(key, { settings, ranking });
    if (wasFilling) void ranking.fill();
    return ranking;
  }
}

/** All that a `ModelRanking` takes from the config. Undefined when it has no model for one. */
function settingsOf({ config, modelFaults, secrets }: LoadedConfig): string | undefined {
  const models = config.models.filter(({ roles }) => roles.includes("embed") || roles.includes("rerank"));
  if (models.length === 0) return undefined;
  const faults = models.map(({ name }) => modelFaults?.get(name));
  const {
    permissions: { ask, deny },
    context,
    requestOptions,
  } = config;
  return JSON.stringify([models, faults, secrets, ask, deny, context, requestOptions]);
}

function best(hits: IndexHit[], limit: number): IndexHit[] {
  return bestFirst(hits)
    .slice(0, limit)
    .map((hit) => ({ ...hit, score: Number(hit.score.toPrecision(5)) }));
}
