import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import type { IndexHit, IndexStatus } from "../../protocol/methods/index.ts";
import { isWithin, type Workspace } from "../workspace/workspace.ts";
import { CodeIndex } from "./code-index.ts";

/** The indexes that one core has open, one for each root. They pause together. */
export class Indexes {
  private readonly open = new Map<string, CodeIndex>();
  private readonly events = new EventEmitter().setMaxListeners(0);
  private isPaused = false;

  constructor(
    private readonly home: string,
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

  /** Resolves when the workspace is indexed, however long it is paused on the way. */
  async build(workspace: Workspace, signal: AbortSignal): Promise<void> {
    for (const index of this.of(workspace)) {
      while (!(await index.refresh(signal))) {
        if (this.isPaused) await once(this.events, "resume", { signal });
      }
    }
  }

  /** The best chunks of all roots, with absolute paths. */
  async search(workspace: Workspace, query: string, limit: number, signal: AbortSignal): Promise<IndexHit[]> {
    const hits: IndexHit[] = [];
    for (const index of this.of(workspace)) {
      // A root inside another has its own index, and may well be ignored in the outer one.
      const inner = workspace.roots.filter((root) => root !== index.root && isWithin(index.root, root));
      for (const hit of await index.search(query, limit, signal)) {
        const path = join(index.root, hit.path);
        if (!inner.some((root) => isWithin(root, path)))
          hits.push({ ...hit, path, score: Number(hit.score.toPrecision(5)) });
      }
    }
    return hits.sort((a, b) => b.score - a.score).slice(0, limit);
  }

  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    for (const index of this.open.values()) index.report();
    if (!isPaused) this.events.emit("resume");
  }

  async close(): Promise<void> {
    await Promise.all([...this.open.values()].map((index) => index.close()));
  }
}
