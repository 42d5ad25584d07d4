import { join } from "node:path";
import { withoutPrivate } from "../../shell/environment.ts";
import { spawnTree } from "../../shell/process-tree.ts";

const TIME_LIMIT_SECONDS = 30;

export type Job =
  { type: "html"; html: string; url: string } | { type: "pdf" | "docx" | "notebook"; bytes: Uint8Array };

export interface Converted {
  text: string;
  title?: string;
  /** Of a page: every link's absolute address, those of its menus too. */
  links?: string[];
}

export type Reply = { result: Converted } | { fault: string };

function converterCommand(): string[] {
  const isCompiled = /^(\/\$bunfs|B:[\\/]~BUN)/.test(Bun.main);
  const entry = isCompiled ? [] : [join(import.meta.dirname, "../../../binary/main.ts")];
  return [process.execPath, ...entry, "--convert-documents"];
}

/**
 * Turns documents into text in a process of its own, one at a time. A parser that loops, prints or runs out
 * of memory on a file costs the core nothing. A rejection's message is a clause that names the cause.
 */
export class Converter {
  private waiting?: (reply: Reply) => void;
  private tree?: ReturnType<Converter["start"]>;
  private queue: Promise<unknown> = Promise.resolve();

  convert(job: Job, signal: AbortSignal): Promise<Converted> {
    const result = this.queue.then(() => this.run(job, signal));
    this.queue = result.catch(() => {});
    return result;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const { tree } = this;
    this.tree = undefined;
    tree?.child.kill("SIGKILL");
    await tree?.end();
  }

  private start() {
    return spawnTree(converterCommand(), {
      env: withoutPrivate(process.env),
      stdio: ["ignore", "ignore", "ignore"],
      ipc: (reply: Reply) => this.waiting?.(reply),
    });
  }

  private async run(job: Job, signal: AbortSignal): Promise<Converted> {
    signal.throwIfAborted();
    this.tree ??= this.start();
    const { child } = this.tree;

    const { promise, resolve } = Promise.withResolvers<Reply | string>();
    const giveUp = (): void => resolve(`reading it took over ${TIME_LIMIT_SECONDS} s`);
    const timer = setTimeout(giveUp, TIME_LIMIT_SECONDS * 1000);
    signal.addEventListener("abort", giveUp);
    void child.exited.then(() => resolve("it is too complex to read"));
    this.waiting = resolve;
    child.send(job);

    const reply = await promise;
    clearTimeout(timer);
    signal.removeEventListener("abort", giveUp);
    if (typeof reply === "string") await this[Symbol.asyncDispose]();
    signal.throwIfAborted();
    if (typeof reply === "string") throw new Error(reply);
    if ("fault" in reply) throw new Error(reply.fault);
    return reply.result;
  }
}

export async function convertOne(job: Job, signal: AbortSignal): Promise<Converted> {
  await using converter = new Converter();
  return await converter.convert(job, signal);
}
