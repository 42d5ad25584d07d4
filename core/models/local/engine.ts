import { existsSync } from "node:fs";
import { rename } from "node:fs/promises";
import { basename, join } from "node:path";
import { UserError } from "../../errors.ts";
import { AS_BUN } from "../../shell/bun-install.ts";
import { type ProcessTree, spawnTree } from "../../shell/process-tree.ts";
import type { ModelEvent } from "../model.ts";
import { ContextOverflowError } from "../model-errors.ts";
import type { Job, Order, Report } from "./jobs.ts";
import programPath from "./model-process.ts" with { type: "file" };

/** The library looks for a cancel only between tokens, and reading a long prompt can take minutes. */
const CANCEL_GRACE_MS = 3000;
const FIRST_NOTICE_SECONDS = 20;
const KEPT_LOG_LENGTH = 500;

export interface EngineSettings {
  runtime: string;
  program: string;
  file: string;
  contextLength?: number;
  idleMs: number;
  env?: Record<string, string>;
}

export type EngineEvent = Exclude<Report, { type: "failed" }> | Extract<ModelEvent, { type: "waiting" }>;

/** Puts the program of the model's process where it finds its packages, and gives its path. */
export async function placeProgram(runtime: string, program: string = programPath): Promise<string> {
  const source = await Bun.file(program).text();
  const path = join(runtime, `model-process-${Bun.hash(source).toString(36)}.ts`);
  if (!existsSync(path)) {
    const aside = `${path}.${crypto.randomUUID()}`;
    await Bun.write(aside, source);
    await rename(aside, path);
  }
  return path;
}

/** One model in one child process, which starts with the first job and ends when it has been idle. */
export class Engine<Work = Job> {
  #tree?: ProcessTree;
  readonly #jobs = new Map<number, { report(report: Report): void; cancelled?: true }>();
  #lastId = 0;
  #unloading?: Timer;

  constructor(private readonly settings: EngineSettings) {}

  /** Ends with a `done`, or throws. */
  async *run(job: Work, signal: AbortSignal): AsyncGenerator<EngineEvent> {
    signal.throwIfAborted();
    const id = ++this.#lastId;
    const reports: Report[] = [];
    let wake = () => {};
    const onAbort = () => wake();
    this.#jobs.set(id, {
      report(report) {
        reports.push(report);
        wake();
      },
    });
    signal.addEventListener("abort", onAbort);

    try {
      clearTimeout(this.#unloading);
      this.#tree ??= this.#start();
      this.#tell({ id, job });
      for (let waited = 0; ; ) {
        signal.throwIfAborted();
        const report = reports.shift();
        if (report?.type === "failed") throw this.#failure(report);
        if (report) {
          waited = 0;
          yield report;
          if (report.type === "done") return;
          continue;
        }

        const seconds = waited || FIRST_NOTICE_SECONDS;
        const { promise, resolve } = Promise.withResolvers<boolean>();
        const timer = setTimeout(resolve, seconds * 1000, true);
        wake = () => resolve(false);
        if (await promise.finally(() => clearTimeout(timer))) {
          waited += seconds;
          yield { type: "waiting", seconds: waited };
        }
      }
    } finally {
      signal.removeEventListener("abort", onAbort);
      this.#cancel(id);
    }
  }

  #start(): ProcessTree {
    const { runtime, program, file, contextLength = 0, env } = this.settings;
    const tree = spawnTree([process.execPath, "--no-install", program, file, String(contextLength)], {
      cwd: runtime,
      env: { ...process.env, ...AS_BUN, ...env },
      stdio: ["ignore", "ignore", "pipe"],
      serialization: "json",
      ipc: ({ id, report }: { id: number; report: Report }) => this.#receive(id, report),
    });
    tree.child.unref();

    void lastWords(tree.child.stderr).then(async (log) => {
      const code = await tree.child.exited;
      if (this.#tree !== tree) return;
      const how = tree.child.signalCode ?? `exit code ${code}`;
      const remedy = contextLength ? ": try again, lower contextLength, or use a smaller model" : "";
      const advice = `It may have run out of memory${remedy}.`;
      this.#unload(`Its process ended (${how}). ${log} ${advice}`);
    });
    return tree;
  }

  #receive(id: number, report: Report): void {
    const job = this.#jobs.get(id);
    job?.report(report);
    if (!job || (report.type !== "done" && report.type !== "failed")) return;

    this.#jobs.delete(id);
    // A load that failed would fail every later job too, even once its cause is gone.
    const isBroken = report.type === "failed" && !report.overflow && !job.cancelled;
    if (isBroken) this.#unload(report.message);
    else this.#unloadWhenIdle();
  }

  #cancel(id: number): void {
    const job = this.#jobs.get(id);
    if (!job) return;
    job.cancelled = true;
    this.#tell({ id, cancel: true });
    this.#unloadWhenIdle();
  }

  #unloadWhenIdle(): void {
    if ([...this.#jobs.values()].some(({ cancelled }) => !cancelled)) return;
    clearTimeout(this.#unloading);
    const ms = this.#jobs.size > 0 ? CANCEL_GRACE_MS : this.settings.idleMs;
    if (ms !== Infinity) this.#unloading = setTimeout(() => this.#unload("It was unloaded."), ms).unref();
  }

  #unload(message: string): void {
    clearTimeout(this.#unloading);
    void this.#tree?.end();
    this.#tree = undefined;
    for (const job of this.#jobs.values()) job.report({ type: "failed", message });
    this.#jobs.clear();
  }

  #tell(order: Order<Work>): void {
    try {
      this.#tree?.child.send(order);
    } catch {
      // It has just ended, and its exit reports that to every job.
    }
  }

  #failure({ message, overflow }: Extract<Report, { type: "failed" }>): UserError {
    const said = `The built-in model ${basename(this.settings.file)} failed. ${message.replace(/\s+/g, " ")}`;
    return overflow ? new ContextOverflowError(said) : new UserError("model", said);
  }
}

async function lastWords(stream: ReadableStream<Uint8Array>): Promise<string> {
  let log = "";
  for await (const chunk of stream) log = (log + Buffer.from(chunk).toString()).slice(-KEPT_LOG_LENGTH);
  return Bun.stripANSI(log).trim();
}
