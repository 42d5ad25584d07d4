import { join } from "node:path";
import { messageOf } from "../errors.ts";
import { AS_BUN } from "../shell/bun-install.ts";
import type { Environment } from "../shell/environment.ts";
import { type ProcessTree, spawnTree } from "../shell/process-tree.ts";
import type { Order, Report } from "./process/messages.d.ts";

const FLOOD_BYTES = 16 * 1024 * 1024;
const FLOOD_WINDOW_MS = 10_000;
const LAST_OUTPUT_MS = 200;

export interface RequestOptions {
  timeoutMs: number;
  signal?: AbortSignal;
  /** Answers what the plugin asks of the core meanwhile. */
  answer?(name: string, params: unknown): Promise<unknown>;
}

type Pending = PromiseWithResolvers<unknown> & Pick<RequestOptions, "answer">;

/** One child process. Its standard streams are only a log: requests go over a channel of their own. */
export class PluginProcess {
  /** Why it ended, once it has. */
  fault?: string;
  private readonly tree: ProcessTree;
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;
  private printed = { since: 0, bytes: 0 };

  constructor(
    program: string,
    env: Environment,
    private readonly onOutput: (text: string) => void,
  ) {
    const flags = ["--no-install", "--no-env-file", `--config=${join(program, "bunfig.toml")}`];
    const tree = spawnTree([process.execPath, ...flags, join(program, "main.ts")], {
      cwd: program,
      env: { ...env, ...AS_BUN },
      stdio: ["ignore", "pipe", "pipe"],
      serialization: "json",
      ipc: (report: Report | null) => this.receive(report),
    });
    this.tree = tree;

    const { child } = tree;
    const read = Promise.allSettled([this.read(child.stdout), this.read(child.stderr)]);
    void child.exited.then(async (code) => {
      // Something that it started may hold its streams open.
      await Promise.race([read, Bun.sleep(LAST_OUTPUT_MS)]);
      await this.end(`its process ended (${child.signalCode ?? `exit code ${code}`})`);
    });
  }

  async request(
    name: string,
    params: unknown,
    { timeoutMs, signal, answer }: RequestOptions,
  ): Promise<unknown> {
    signal?.throwIfAborted();
    if (this.fault) throw new Error(this.fault);

    const id = ++this.lastId;
    const pending = { ...Promise.withResolvers<unknown>(), answer };
    const cancel = (): void => {
      this.tell({ type: "cancel", id });
      pending.reject(signal?.reason);
    };
    // It may be in an endless loop, where only the end of its process reaches it.
    const timer = setTimeout(
      () => this.end(`it gave no answer in ${timeoutMs / 1000} s, and was stopped`),
      timeoutMs,
    );
    signal?.addEventListener("abort", cancel);
    this.pending.set(id, pending);
    try {
      this.tell({ type: "request", id, name, params });
      return await pending.promise;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
      this.pending.delete(id);
    }
  }

  end(fault: string): Promise<void> {
    this.fault ??= fault;
    for (const { reject } of this.pending.values()) reject(new Error(this.fault));
    return this.tree.end();
  }

  private receive(report: Report | null): void {
    const pending = report && this.pending.get(report.id);
    if (report?.type === "answer") {
      if (report.error === undefined) pending?.resolve(report.value);
      else pending?.reject(new Error(report.error));
    } else if (report?.type === "ask") {
      const { askId, name, params } = report;
      (pending?.answer?.(name, params) ?? Promise.reject(new Error("Its request is over."))).then(
        (value) => this.tell({ type: "reply", askId, value }),
        (error) => this.tell({ type: "reply", askId, error: messageOf(error) }),
      );
    }
  }

  private tell(order: Order): void {
    try {
      this.tree.child.send(order);
    } catch {
      // It has just ended, and its exit reports that to every request.
    }
  }

  private async read(stream: ReadableStream<Uint8Array>): Promise<void> {
    const decoder = new TextDecoder();
    for await (const chunk of stream) {
      if (Date.now() - this.printed.since > FLOOD_WINDOW_MS) this.printed = { since: Date.now(), bytes: 0 };
      this.printed.bytes += chunk.length;
      if (this.printed.bytes > FLOOD_BYTES) return this.end("it printed over 16 MB in 10 s, and was stopped");
      this.onOutput(decoder.decode(chunk, { stream: true }));
    }
  }
}
