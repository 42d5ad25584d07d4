import { type Launch, type Launched, launch } from "./launch.ts";
import { LiveOutput } from "./live-output.ts";
import { PlainText } from "./plain-text.ts";
import type { Transcript } from "./transcript.ts";

/** How much a terminal that opens late is shown of what came before. */
const SCROLLBACK = 128 * 1024;

/** Vim is the one common editor that goes on waiting for keys when it has no terminal. It says this first. */
const VIM_WARNING = /^Vim: Warning: Output is not to a terminal$/m;
const VIM_IDLE_MS = 3000;

export type StopReason = "stopped" | "timeout" | "editor";
export type OutputListener = (data: string) => void;

/** One run of a command line: its processes, and its output in the form that each reader needs. */
export class Command {
  exitCode?: number;
  stopReason?: StopReason;
  /** How many characters it has printed. */
  received = 0;
  /** Resolves with the exit code when the command itself ends. What it started may run on. */
  readonly exited: Promise<number>;
  /** Resolves when none of its processes is left. */
  readonly gone: Promise<void>;

  private readonly process: Launched;
  private readonly plain = new PlainText();
  private readonly listeners = new Set<OutputListener>();
  private live?: LiveOutput;
  private scrollback = "";
  private editorTimer?: Timer;

  constructor(
    readonly id: number,
    readonly line: string,
    request: Launch,
    private readonly transcript: Transcript,
  ) {
    this.process = launch(request, (text) => this.receive(text));
    this.exited = this.process.exited.then((exitCode) => {
      this.exitCode = exitCode;
      clearTimeout(this.editorTimer);
      return exitCode;
    });
    this.gone = Promise.all([this.process.tree.gone, this.exited]).then(() => {});
    void this.process.silent.then(() => {
      this.transcript.append(this.plain.flush());
      this.transcript.close();
    });
  }

  get silent(): Promise<void> {
    return this.process.silent;
  }

  /** Clean output since the last call, bounded for a model. */
  takeOutput(): string {
    this.transcript.append(this.plain.flush());
    return this.transcript.take();
  }

  /** Sends clean, throttled output to `show` until the returned function is called. */
  showLive(show: (text: string) => void): () => void {
    const live = new LiveOutput(show);
    this.live = live;
    return () => {
      live.flush();
      this.live = undefined;
    };
  }

  watch(listener: OutputListener): () => void {
    // A pipe leaves line feeds bare, which a terminal would draw as a staircase.
    const forTerminal: OutputListener = this.process.terminal
      ? listener
      : (data) => listener(data.replaceAll("\n", "\r\n"));

    if (this.scrollback) forTerminal(this.scrollback.toWellFormed());
    this.listeners.add(forTerminal);
    return () => this.listeners.delete(forTerminal);
  }

  get isWatched(): boolean {
    return this.listeners.size > 0;
  }

  /** Where the user's keys go, if it has a terminal that is still open. */
  get terminal(): Bun.Terminal | undefined {
    return this.process.terminal?.closed ? undefined : this.process.terminal;
  }

  async stop(reason: StopReason = "stopped"): Promise<void> {
    if (this.exitCode === undefined) this.stopReason ??= reason;
    await this.process.tree.end();
    // A process that cannot be killed, such as one of root's, must not hold up a cancel.
    await Promise.race([this.exited, new Promise((resolve) => setTimeout(resolve, 1000).unref())]);
  }

  private receive(text: string): void {
    this.received += text.length;
    // Cutting copies the string, so it is done only now and then.
    this.scrollback += text;
    if (this.scrollback.length > 2 * SCROLLBACK) this.scrollback = this.scrollback.slice(-SCROLLBACK);
    for (const listener of this.listeners) listener(text);

    const settled = this.plain.push(text);
    this.transcript.append(settled);
    this.live?.add(settled, this.plain.unfinished);
    this.endIdleEditor(settled);
  }

  private endIdleEditor(output: string): void {
    if (this.exitCode !== undefined || this.process.terminal) return;
    if (this.editorTimer) this.editorTimer.refresh();
    else if (VIM_WARNING.test(output) && /\b(vim?|view|vimdiff|editor)\b/.test(this.line)) {
      this.editorTimer = setTimeout(() => void this.stop("editor"), VIM_IDLE_MS);
    }
  }
}
