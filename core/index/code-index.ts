import { join } from "node:path";
import { type Chunk, type Definition, type Hit, NativeIndex, type Progress } from "../../native/index.ts";
import type { IndexStatus } from "../../protocol/methods/index.ts";
import { errnoOf, messageOf, UserError } from "../errors.ts";
import { realPath } from "../permissions/real-path.ts";
import { ADMIT_ALL, Admission } from "./admission.ts";
import { readIndexedText } from "./read-text.ts";
import { storeFolder, tidyStores } from "./store-folder.ts";
import { type Limits, Walker } from "./walker.ts";

export const LIMITS: Limits = { files: 200_000, bytes: 2 * 1024 ** 3, folders: 50_000, watches: 50_000 };

const REPORT_EVERY_MS = 100;

export interface IndexOptions {
  root: string;
  /** Axle's home, which holds the index. */
  home: string;
  limits?: Limits;
  /** No ignore file holds for it. */
  admitsAll?: boolean;
  isPaused?(): boolean;
  onStatus?(status: IndexStatus): void;
}

/** What the embedding and reranking models add to a status. */
export type ModelNotes = Pick<IndexStatus, "vectors" | "warning">;

/** Hears of files that were added or may have changed, and of those that left the index. */
export type ChangeListener = (changed: string[], removed: string[]) => void;

/**
 * The index of one root. It works only while someone waits for it, and keeps what it has done when they stop.
 * Paths start at the root and have `/` between names.
 */
export class CodeIndex {
  readonly root: string;
  /** The folder that holds it. */
  readonly store: string;
  private readonly native: NativeIndex;
  private readonly walker: Walker;
  private readonly tidied: Promise<void>;
  private readonly closed = new AbortController();
  private readonly listeners = new Set<ChangeListener>();
  private readonly unannounced = new Map<string, "changed" | "removed">();
  private turn: Promise<unknown> = Promise.resolve();
  private progress: Progress = { files: 0, pending: 0, bytesOnDisk: 0, undecoded: [] };
  private state: IndexStatus["state"] = "idle";
  /** False while the index may hold files that the last rules or deletions would take out. */
  private isWalked = false;
  private notes: ModelNotes = {};
  private reported = { at: 0, text: "" };

  constructor(private readonly options: IndexOptions) {
    const { home, limits = LIMITS } = options;
    this.root = options.root;
    const real = realPath(this.root);
    this.store = storeFolder(home, real);
    this.native = new NativeIndex(real, this.store, limits.watches);
    const newAdmission = () => (options.admitsAll ? ADMIT_ALL : new Admission(real, realPath(home)));
    this.walker = new Walker(this.native, real, newAdmission, limits);
    this.tidied = tidyStores(this.store);
  }

  get status(): IndexStatus {
    const { files, pending, bytesOnDisk } = this.progress;
    return {
      root: this.root,
      state: this.isPaused ? "paused" : this.state,
      files: this.walker.files,
      indexed: Math.min(files - pending, this.walker.files),
      bytesOnDisk,
      limited: this.walker.isLimited,
      ...this.notes,
    };
  }

  /** Takes in every change made before the call. Resolves with false if a pause left some of that undone. */
  refresh(signal: AbortSignal): Promise<boolean> {
    return this.inTurn(signal, (either) => this.catchUp(either));
  }

  /** Refreshes first. While paused, it searches what has been indexed and has not changed since. */
  search(query: string, limit: number, signal: AbortSignal): Promise<Hit[]> {
    return this.inTurn(signal, async (either) => {
      await this.catchUp(either);
      return this.isWalked ? this.native.search(query, limit) : [];
    });
  }

  // These three give what the last refresh left, and do not wait for a build.

  /** The text files, in order. */
  files(): Promise<string[]> {
    return this.native.files();
  }

  definitions(path?: string): Promise<Iterable<Definition>> {
    return this.native.definitions(path);
  }

  chunks(path: string): Promise<Chunk[]> {
    return this.native.chunks(path);
  }

  /** Called at the end of a refresh that found changes. Returns a function that removes the listener. */
  onChange(listener: ChangeListener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  annotate(notes: ModelNotes): void {
    this.notes = notes;
    this.report();
  }

  /** Tells `onStatus`, if there is news. */
  report(): void {
    const { status } = this;
    const text = JSON.stringify(status);
    const isNews = text !== this.reported.text;
    this.reported = { at: performance.now(), text };
    if (isNews) this.options.onStatus?.(status);
  }

  async close(): Promise<void> {
    this.closed.abort();
    await Promise.all([this.turn, this.tidied]);
    await this.native.close();
  }

  private get isPaused(): boolean {
    return this.options.isPaused?.() ?? false;
  }

  /** A caller that gives up does not wait for those ahead of it. */
  private inTurn<Value>(signal: AbortSignal, work: (signal: AbortSignal) => Promise<Value>): Promise<Value> {
    const either = AbortSignal.any([signal, this.closed.signal]);
    const result = this.turn.then(() => {
      either.throwIfAborted();
      return work(either);
    });
    this.turn = result.catch(() => {});

    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(either.reason);
      either.addEventListener("abort", giveUp);
      result.then(resolve, reject).finally(() => either.removeEventListener("abort", giveUp));
    });
  }

  private async catchUp(signal: AbortSignal): Promise<boolean> {
    // A refresh that is over sooner than this sends no progress.
    this.reported.at = performance.now();
    let isDone = false;
    try {
      isDone = (await this.scan(signal)) && (await this.build(signal));
      if (isDone) this.announce();
      return isDone;
    } catch (error) {
      if (errnoOf(error) !== "EIO") throw error;
      throw new UserError(
        "config",
        `${messageOf(error)}. Make room there, or set AXLE_HOME to another folder.`,
      );
    } finally {
      this.state = isDone ? "ready" : "idle";
      this.report();
    }
  }

  private async scan(signal: AbortSignal): Promise<boolean> {
    this.isWalked = false;
    // A pause stops only the first walk. Later ones are short, and keep what is gone out of the results.
    const isFirst = this.progress.files === 0;
    const changes = await this.walker.walk(() => {
      signal.throwIfAborted();
      this.working("scanning");
      return !(isFirst && this.isPaused);
    });
    if (!changes) return false;

    this.progress = await this.native.want(changes.files, changes.removed);
    this.isWalked = true;
    if (this.listeners.size > 0) {
      for (const path of changes.files.keys()) this.unannounced.set(path, "changed");
      for (const path of changes.removed) this.unannounced.set(path, "removed");
    }
    return true;
  }

  private async build(signal: AbortSignal): Promise<boolean> {
    while (this.progress.pending > 0) {
      if (this.isPaused) return false;
      this.working("building");
      this.progress = await this.native.step(signal);
      for (const path of this.progress.undecoded) {
        signal.throwIfAborted();
        await this.native.supply(path, await readIndexedText(join(this.root, path)));
      }
    }
    return true;
  }

  private working(state: "scanning" | "building"): void {
    this.state = state;
    if (performance.now() - this.reported.at > REPORT_EVERY_MS) this.report();
  }

  private announce(): void {
    if (this.unannounced.size === 0) return;
    const paths = { changed: [] as string[], removed: [] as string[] };
    for (const [path, what] of this.unannounced) paths[what].push(path);
    this.unannounced.clear();
    for (const listener of this.listeners) listener(paths.changed, paths.removed);
  }
}
