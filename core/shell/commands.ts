import { existsSync } from "node:fs";
import { errnoOf, messageOf, ToolError } from "../errors.ts";
import { Command, type OutputListener, type StopReason } from "./command.ts";
import { childEnvironment } from "./environment.ts";
import { defaultShell, type Shell, shellArgv } from "./shell.ts";
import { Transcript } from "./transcript.ts";
import { guardUnattended } from "./unattended.ts";

export const DEFAULT_TIMEOUT_SECONDS = 300;
/** Long enough for a background command to fail at once, as on a port in use. */
const BACKGROUND_START_MS = 1000;
const MAX_RUNNING = 32;
const MAX_FINISHED_KEPT = 16;

export type WrapArgv = (argv: string[]) => string[];

export interface CommandsOptions {
  cwd: string;
  logFolder: string;
  shell?: Shell;
  /** Whether someone could type into a command that starts now. Only then does it get a terminal. */
  interactive?: () => boolean;
}

export interface RunOptions {
  /** Ends the command and all that it started, even after `run` has returned, unless it was detached. */
  signal: AbortSignal;
  /** A background command has no limit unless it is given one. */
  timeoutSeconds?: number;
  background?: boolean;
  /** Puts the shell inside another program, such as a sandbox. */
  wrap?: WrapArgv;
  /** Masked before its output is cut or logged. */
  secrets?: readonly string[];
  onStart?(id: number): void;
  progress?(text: string): void;
}

export interface CommandReport {
  id: number;
  /** What it printed since the last report. */
  output: string;
  /** Absent while it runs. */
  exitCode?: number;
  stopReason?: StopReason;
}

export interface EndedCommand {
  id: number;
  command: string;
  exitCode: number;
}

/** The commands of one task. */
export class Commands {
  private readonly commands = new Map<number, Command>();
  private readonly finished: number[] = [];
  private readonly detachers = new Map<number, () => void>();
  /** Commands that the model last saw running. */
  private readonly unreported = new Set<Command>();
  private lastId = 0;
  private closed = false;

  constructor(private readonly options: CommandsOptions) {}

  /** Resolves when the command ends or goes to the background. Rejects on cancel, once its tree has ended. */
  async run(line: string, options: RunOptions): Promise<CommandReport> {
    const { signal, background } = options;
    const command = await this.start(line, options);

    const seconds = options.timeoutSeconds ?? (background ? undefined : DEFAULT_TIMEOUT_SECONDS);
    const timer = seconds ? setTimeout(() => void command.stop("timeout"), seconds * 1000) : undefined;
    const cancel = () => void command.stop();
    signal.addEventListener("abort", cancel, { once: true });
    if (signal.aborted) cancel();
    void command.exited.then(() => clearTimeout(timer));
    void command.gone.then(() => signal.removeEventListener("abort", cancel));

    const detached = Promise.withResolvers<void>();
    this.detachers.set(command.id, () => {
      clearTimeout(timer);
      signal.removeEventListener("abort", cancel);
      detached.resolve();
    });

    const hideLive = options.progress && command.showLive(options.progress);
    const endGuard = guardUnattended(command, () => this.detach(command.id));
    options.onStart?.(command.id);
    await waitFor(
      Promise.race([command.exited, detached.promise]),
      signal,
      background ? BACKGROUND_START_MS : undefined,
    );
    endGuard();
    this.detachers.delete(command.id);
    if (command.stopReason || signal.aborted) await command.stop();
    hideLive?.();

    signal.throwIfAborted();
    return this.report(command);
  }

  /** New output of a command, after waiting up to `waitSeconds` for it to end. */
  async read(id: number, signal: AbortSignal, waitSeconds = 0): Promise<CommandReport> {
    const command = this.find(id);
    if (waitSeconds > 0) await waitFor(command.exited, signal, waitSeconds * 1000);
    signal.throwIfAborted();
    return this.report(command);
  }

  running(): { id: number; command: string }[] {
    return [...this.commands.values()]
      .filter((command) => command.exitCode === undefined)
      .map(({ id, line }) => ({ id, command: line }));
  }

  /** Background commands that ended since the last call, and that the model has not seen end. */
  takeEnded(): EndedCommand[] {
    const ended: EndedCommand[] = [];
    for (const command of this.unreported) {
      if (command.exitCode === undefined) continue;
      this.unreported.delete(command);
      ended.push({ id: command.id, command: command.line, exitCode: command.exitCode });
    }
    return ended;
  }

  /** Lets a foreground command run on, with no time limit, and makes its `run` return. */
  detach(id: number): void {
    this.detachers.get(id)?.();
  }

  async stop(id: number): Promise<void> {
    await this.find(id).stop();
  }

  /** Gives `listener` the recent raw output and then all that follows, until the result is called. */
  watch(id: number, listener: OutputListener): () => void {
    return this.find(id).watch(listener);
  }

  /** Resolves with the exit code. */
  exited(id: number): Promise<number> {
    return this.find(id).exited;
  }

  /** Resolves when nothing of it is left that could print. */
  silent(id: number): Promise<void> {
    return this.find(id).silent;
  }

  /** Types into a command. Without a terminal, only Ctrl-C has an effect. */
  write(id: number, data: string): void {
    const command = this.find(id);
    if (command.terminal) command.terminal.write(data);
    else if (data.includes("\x03")) void command.stop();
  }

  resize(id: number, columns: number, rows: number): void {
    this.find(id).terminal?.resize(columns, rows);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.commands.values()].map((command) => command.stop()));
  }

  private async start(line: string, { signal, wrap, secrets = [] }: RunOptions): Promise<Command> {
    const { cwd, logFolder, interactive, shell = defaultShell() } = this.options;
    if (line.includes("\0")) throw new ToolError("The command holds a NUL character. Write it as an escape.");

    const environment = childEnvironment();
    await waitFor(environment, signal);
    signal.throwIfAborted();
    const env = await environment;

    if (this.closed) throw new ToolError("The task is closed, so it runs no more commands.");
    if (this.running().length >= MAX_RUNNING) {
      throw new ToolError(`${MAX_RUNNING} commands are already running. Stop one with command_output.`);
    }

    const plain = shellArgv(shell, line);
    const request = { shell, argv: wrap?.(plain) ?? plain, cwd, env, terminal: interactive?.() ?? false };
    try {
      const command = new Command(++this.lastId, line, request, new Transcript(logFolder, secrets));
      this.commands.set(command.id, command);
      void command.gone.then(() => this.retire(command.id));
      return command;
    } catch (error) {
      if (!existsSync(cwd)) throw new ToolError(`The working folder ${cwd} no longer exists.`);
      if (errnoOf(error) === "E2BIG") {
        throw new ToolError("The command is too long for this system. Write it to a file and run that.");
      }
      throw new ToolError(`${shell.path} could not start: ${messageOf(error)}`);
    }
  }

  private report(command: Command): CommandReport {
    const { id, exitCode, stopReason } = command;
    if (exitCode === undefined) this.unreported.add(command);
    else this.unreported.delete(command);
    return { id, output: command.takeOutput(), exitCode, stopReason };
  }

  private retire(id: number): void {
    this.finished.push(id);
    for (const old of this.finished.splice(0, this.finished.length - MAX_FINISHED_KEPT)) {
      this.commands.delete(old);
    }
  }

  private find(id: number): Command {
    const command = this.commands.get(id);
    if (command) return command;
    const ids = this.running().map((running) => running.id);
    throw new ToolError(`There is no command ${id}. Running now: ${ids.join(", ") || "none"}.`);
  }
}

/** Resolves at the first of the event, the abort and the time limit. */
async function waitFor(event: Promise<unknown>, signal: AbortSignal, limitMs?: number): Promise<void> {
  if (signal.aborted) return;
  const early = Promise.withResolvers<void>();
  const wake = () => early.resolve();
  const timer = limitMs === undefined ? undefined : setTimeout(wake, limitMs);
  signal.addEventListener("abort", wake);
  await Promise.race([event, early.promise]);
  clearTimeout(timer);
  signal.removeEventListener("abort", wake);
}
