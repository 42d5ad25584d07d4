import { join } from "node:path";
import type { TaskView, UserInput } from "../../protocol/events.ts";
import type { TurnOptions } from "../../protocol/methods/turns.ts";
import type { Recorder } from "../checkpoints/recorder.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import { messageOf, UserError } from "../errors.ts";
import type { Indexes } from "../index/indexes.ts";
import type { Model } from "../models/model.ts";
import { openModel } from "../models/open-model.ts";
import { TaskGuard } from "../permissions/task-guard.ts";
import { type Equipment, withOwnModel } from "../plugins/equipment.ts";
import { randomId } from "../random-id.ts";
import { Commands } from "../shell/commands.ts";
import type { TaskStore } from "../store/task-store.ts";
import type { Editor } from "../workspace/editor.ts";
import { TaskFiles } from "../workspace/task-files.ts";
import { isFolder, type Workspace, workspaceOf } from "../workspace/workspace.ts";
import { ContextWindow } from "./compaction/context-window.ts";
import type { Extension, Turn } from "./extension.ts";
import { History, type HistoryRecord } from "./history.ts";
import type { Outcome } from "./loop.ts";
import { Prompts } from "./prompts.ts";
import { runTurn } from "./run-turn.ts";
import { TaskLog } from "./task-log.ts";
import { closeInterruptedCalls } from "./toolbox.ts";
import { titleOf, withoutSecrets } from "./user-message.ts";

export interface TaskServices {
  home: string;
  store: TaskStore;
  config(workspace: Workspace): Promise<LoadedConfig>;
  editor(workspace: Workspace): Editor;
  indexes(): Promise<Indexes>;
  recorder(): Promise<Recorder>;
  extensions(turn: Turn): Promise<Extension[]>;
  /** A turn began or ended, or began or ceased to wait for the user. */
  changed(task: Task): void;
}

/** With `compact`, a turn that is started does nothing else, and a running one does it at its next step. */
type SendOptions = TurnOptions & { model?: string; compact?: { focus?: string } };

interface RunningTurn {
  turnId: string;
  controller: AbortController;
  ended: Promise<void>;
  secrets: readonly string[];
}

/** A task that this core has open. It runs one turn at a time. */
export class Task {
  readonly log: TaskLog;
  readonly prompts: Prompts;
  readonly commands: Commands;
  readonly workspace: Workspace;
  readonly editor: Editor;
  equipment?: Equipment;
  /** Loaded for the first turn: to show a task needs none of it. */
  private memory?: { history: History; files: TaskFiles };
  private readonly guard: TaskGuard;
  private window = new ContextWindow();
  private readonly warned = new Set<string>();
  private turn?: RunningTurn;
  private sending: Promise<unknown> = Promise.resolve();
  private sends = 0;
  /** For the messages sent since the last cancel, which may still be waiting for their model to open. */
  private opening = new AbortController();
  private readonly closers = new Set<() => Promise<void> | void>();

  constructor(
    view: TaskView,
    private readonly services: TaskServices,
  ) {
    this.log = new TaskLog(services.store, view);
    this.prompts = new Prompts(this.log, () => services.changed(this));
    const folders = workspaceOf(view.task.workspaceRoots);
    this.guard = new TaskGuard(services.home, folders);
    this.workspace = { ...folders, screen: this.guard };
    this.editor = services.editor(this.workspace);
    this.commands = new Commands({
      cwd: this.workspace.root,
      logFolder: join(services.home, "logs", "commands"),
      interactive: this.editor.hasTerminals,
    });
    if (view.task.status === "running") this.recover();
  }

  get id(): string {
    return this.log.taskId;
  }

  get history(): History {
    return this.remember().history;
  }

  get isRunning(): boolean {
    return this.turn !== undefined || this.sends > 0;
  }

  /** Starts a turn, or queues the message for the one that is running. With no message, goes on from the history. */
  send(input: UserInput | undefined, options: SendOptions): Promise<{ turnId: string; queued: boolean }> {
    const { signal } = this.opening;
    // One at a time, so that two messages sent together keep their order and start one turn.
    return this.between(() => this.startOrQueue(input, options, signal));
  }

  /** Runs `work` while no turn can start. With `idle`, it is refused if one is running. */
  between<Value>(work: () => Promise<Value>, idle = false): Promise<Value> {
    const start = (): Promise<Value> => {
      if (idle && this.turn)
        throw new UserError("conflict", "This task is in the middle of a turn. Stop it first.");
      return work();
    };
    const done = this.sending.then(start).finally(() => this.sends--);
    this.sends++;
    this.sending = done.catch(() => {});
    return done;
  }

  /** The model hears this at its next step. */
  tell(text: string): void {
    this.history.add([{ type: "note", text }]);
  }

  /** Takes the conversation back to just before a point. With `reread`, that point is an earlier rewind. */
  rewind(to: number, reread: boolean): void {
    this.log.emit({ type: "task.rewound", to, reread }, [{ type: "rewind", to }]);
    this.memory = undefined;
    this.window = new ContextWindow();
    if (this.log.view.todos) this.log.emit({ type: "todos.updated", todos: this.history.todos });
  }

  async cancel(): Promise<void> {
    this.opening.abort();
    this.opening = new AbortController();
    await this.sending;
    this.turn?.controller.abort();
    await this.turn?.ended;
  }

  /** For what lasts longer than a turn and no longer than the open task, such as a browser. */
  onClose(closer: () => Promise<void> | void): void {
    this.closers.add(closer);
  }

  async close(): Promise<void> {
    await this.cancel();
    await Promise.allSettled([...this.closers].map(async (closer) => closer()));
    await this.commands.close();
    await this.guard.close();
  }

  private async startOrQueue(
    given: UserInput | undefined,
    options: SendOptions,
    opening: AbortSignal,
  ): Promise<{ turnId: string; queued: boolean }> {
    if (this.turn?.controller.signal.aborted) await this.turn.ended;
    if (this.turn) {
      this.window.asked = options.compact ?? this.window.asked;
      const input = given && withoutSecrets(given, this.turn.secrets);
      if (input) this.log.emit({ type: "message.queued", message: { messageId: randomId(), ...input } });
      return { turnId: this.turn.turnId, queued: true };
    }

    // That is also so after a rewind to the start, or when a hook held the first message back.
    if (!given && this.log.view.queue.length === 0 && this.history.messages.length === 0) {
      throw new UserError("usage", "This task has no message yet for the model to go on from. Send one.");
    }
    if (!isFolder(this.workspace.root)) {
      throw new UserError(
        "usage",
        `This task's folder, ${this.workspace.root}, is gone. Restore it or start a new task.`,
      );
    }
    const config = await this.config();
    const name = options.model ?? this.modelName(config);
    // After a cancel the turn still starts, with no model, so that it ends as any cancelled turn does.
    const model = await openModel(config, name, opening).catch((error) => {
      if (!opening.aborted) throw error;
      return undefined;
    });

    const input = given && withoutSecrets(given, config.secrets);
    const turnId = randomId();
    if (input && !this.log.view.task.title) this.log.emit({ type: "task.updated", title: titleOf(input) });
    this.log.emit({ type: "turn.started", turnId, model: model?.name ?? name ?? "" });

    this.window.asked = options.compact;
    const controller = new AbortController();
    // Begun in a later tick, so that `this.turn` is set before anything can end the turn.
    const ended = Promise.resolve()
      .then(() => this.run({ input, options, config }, model, controller))
      .catch((error): Outcome => ({ status: "failed", error: messageOf(error) }))
      .then((outcome) => {
        this.finish(turnId, outcome);
        // A message can arrive after the loop's last look at the queue.
        if (outcome.status === "done" && this.log.view.queue.length > 0) {
          this.send(undefined, { ...options, compact: undefined }).catch(() => {});
        }
        this.services.changed(this);
      });
    this.turn = { turnId, controller, ended, secrets: config.secrets };
    this.services.changed(this);
    return { turnId, queued: false };
  }

  private run(
    start: Pick<Turn, "input" | "options" | "config">,
    model: Model | undefined,
    controller: AbortController,
  ): Promise<Outcome> {
    const { history, files } = this.remember();
    const { services, guard, window } = this;
    const turn: Turn = {
      ...start,
      task: this,
      history,
      signal: controller.signal,
      model: this.modelChooser(model, start.config, controller.signal),
      warn: (warnings) => this.warn(warnings),
      stop: (reason) => {
        if (!controller.signal.aborted) this.log.notice("warning", reason);
        controller.abort();
      },
    };
    return runTurn(turn, { services, files, guard, window });
  }

  private finish(turnId: string, outcome: Outcome): void {
    try {
      if (outcome.error) this.log.notice(outcome.status === "failed" ? "error" : "warning", outcome.error);
    } catch {
      // The store is what failed. The event below still carries the error.
    }
    this.turn = undefined;
    this.log.emitEvenIfUnstored({ type: "turn.completed", turnId, ...outcome });
  }

  private async config(): Promise<LoadedConfig> {
    return withOwnModel(await this.services.config(this.workspace), this.equipment?.model);
  }

  private modelName({ config }: LoadedConfig): string | undefined {
    const { model, mode } = this.log.view.task;
    return model ?? this.equipment?.model?.name ?? config.modes?.[mode]?.model;
  }

  private modelChooser(
    first: Model | undefined,
    config: LoadedConfig,
    signal: AbortSignal,
  ): () => Promise<Model> {
    // A model keeps the wire form of the history, so the same one serves the whole turn.
    let current = first;
    let asked = this.modelName(config);
    return async () => {
      const chosen = this.modelName(config);
      if (!current || chosen !== asked) {
        asked = chosen;
        current = await openModel(await this.config(), chosen, signal);
      }
      return current;
    };
  }

  private remember(): { history: History; files: TaskFiles } {
    if (!this.memory) {
      const history = new History(this.log, this.services.store.records<HistoryRecord>(this.id));
      this.memory = { history, files: new TaskFiles(this.workspace, this.editor, history.seen) };
    }
    return this.memory;
  }

  private warn(warnings: readonly string[]): void {
    for (const warning of warnings) {
      if (!this.warned.has(warning)) this.log.notice("warning", warning);
      this.warned.add(warning);
    }
  }

  /** The store says that a turn is running, and this core has only just opened the task: its last core died. */
  private recover(): void {
    this.log.skipAfterCrash();
    closeInterruptedCalls(this.remember().history, this.log);
    const error =
      "Axle stopped in the middle of this turn. All that had finished is kept, and the task can go on.";
    this.finish(this.log.view.turn?.turnId ?? "", { status: "failed", error });
  }
}
