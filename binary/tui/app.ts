import { messageOf } from "../../core/errors.ts";
import type { Client } from "../../protocol/client.ts";
import type { TaskView, UserInput } from "../../protocol/events.ts";
import { type FollowedTask, followTask } from "../../protocol/follow-task.ts";
import type { Mode, NoticeItem } from "../../protocol/items.ts";
import type { IndexStatus } from "../../protocol/methods/index.ts";
import type { Result } from "../../protocol/methods.ts";
import type { Dialog } from "./dialog.ts";
import { Draft } from "./draft.ts";
import type { Screen } from "./screen.ts";
import { Suggestions } from "./suggestions.ts";
import { Transcript } from "./transcript.ts";
import { disarmed, type Waiting, waitingIn } from "./waiting.ts";

export interface Choices {
  mode?: Mode;
  model?: string;
  permissions?: "ask" | "auto";
}

/** What the terminal UI shows, for as long as it is open. Of a task it holds only the reducer's view. */
export class App {
  readonly draft: Draft;
  readonly transcript: Transcript;
  readonly suggestions: Suggestions;
  readonly exit = Promise.withResolvers<number>();
  view?: TaskView;
  waiting?: Waiting;
  dialog?: Dialog;
  /** Shown above the input until the next key. */
  note?: Pick<NoticeItem, "level" | "text">;
  index?: IndexStatus;
  models?: Result<"model/list">;
  configuredLevel?: "ask" | "auto";
  /** The last turn that this terminal started. */
  ownTurnId?: string;
  private followed?: FollowedTask;
  private steps: Promise<unknown> = Promise.resolve();
  private loadingOlder?: TaskView["items"][number] | null;

  constructor(
    readonly client: Client,
    readonly screen: Screen,
    readonly root: string,
    /** For the next new task. An open task has its own mode and model. */
    readonly choices: Choices,
  ) {
    this.draft = new Draft(screen.composer);
    this.transcript = new Transcript(() => screen.redraw());
    this.suggestions = new Suggestions(this);
    screen.composer.onChange = () => this.suggestions.update();
    screen.field.onChange = () => this.dialog?.onType?.(screen.field.text);

    client.on("config/changed", () => void this.attempt(() => this.readConfig()));
    client.on("index/progress", (status) => {
      this.index = status;
      screen.redraw();
    });
    client.on("task/listChanged", ({ taskId, deleted }) => {
      if (!deleted || taskId !== this.view?.task.id) return;
      void this.inOrder(() => this.open(undefined).then(() => this.say("The task was deleted.")));
    });
  }

  get mode(): Mode {
    return this.view?.task.mode ?? this.choices.mode ?? "act";
  }

  get model(): string | undefined {
    const chosen = this.view ? this.view.task.model : this.choices.model;
    return chosen ?? this.models?.modeModels[this.mode] ?? this.models?.defaultModel;
  }

  get level(): "ask" | "auto" | undefined {
    return this.choices.permissions ?? this.configuredLevel;
  }

  get isRunning(): boolean {
    return this.view?.task.status === "running";
  }

  /** Throws when no task is open. */
  get taskId(): string {
    if (!this.view) throw new Error("No task is open. Send a message, or pick one with /history.");
    return this.view.task.id;
  }

  say(text: string, level: NoticeItem["level"] = "info"): void {
    this.note = { text, level };
    this.screen.redraw();
  }

  /** Shows a failure to the user, and says whether there was none. */
  async attempt(work: () => unknown): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      this.say(messageOf(error), "error");
      return false;
    } finally {
      this.screen.redraw();
    }
  }

  /** Attempts `work` after all that came before it. Two quick messages must not make two tasks. */
  inOrder(work: () => unknown): Promise<boolean> {
    const step = this.steps.then(() => this.attempt(work));
    this.steps = step;
    return step;
  }

  setDialog(dialog: Dialog | undefined): void {
    this.dialog = dialog;
    // An approval may have come up behind the dialog.
    if (!dialog && this.waiting) this.waiting = disarmed(this, this.waiting);
    // Keys can come before the next frame.
    (dialog ? this.screen.field : this.screen.composer).focus();
    this.screen.redraw();
  }

  async readConfig(): Promise<void> {
    this.models = await this.client.request("model/list", {});
    this.configuredLevel = (await this.client.request("config/read", {})).effectivePermissions.level;
  }

  /** Without an id, the next message starts a new task. */
  async open(taskId: string | undefined): Promise<void> {
    const show = (view: TaskView | undefined): void => {
      this.view = view;
      this.waiting = waitingIn(this, view);
      this.screen.redraw();
    };
    if (this.isRunning && taskId !== this.view?.task.id)
      this.say("The task that you left goes on. /history opens it again.");
    this.followed?.stop();
    this.followed = undefined;
    this.transcript.reset();
    show(undefined);
    if (taskId === undefined) return;

    let isCurrent = true;
    const followed = await followTask(this.client, taskId, (view) => isCurrent && show(view));
    const stop = (): void => {
      isCurrent = false;
      followed.stop();
    };
    this.followed = { ...followed, stop };
  }

  /** Asks once for each page. */
  loadOlder(): void {
    const first = this.view?.items[0] ?? null;
    if (!this.followed || !this.view?.hasOlder || this.loadingOlder === first) return;
    this.loadingOlder = first;
    void this.attempt(this.followed.loadOlder);
  }

  async choose(choice: { mode: Mode } | { model: string }): Promise<void> {
    if (this.view) await this.client.request("task/update", { taskId: this.taskId, ...choice });
    Object.assign(this.choices, choice);
  }

  async send(input: UserInput): Promise<void> {
    const { client, view } = this;
    const { mode, model, permissions } = this.choices;
    const taskId = view?.task.id ?? (await client.request("task/create", { mode, model })).taskId;
    try {
      const { turnId, queued } = await client.request("turn/start", { taskId, permissions, ...input });
      if (!queued) this.ownTurnId = turnId;
    } catch (error) {
      // An empty task would only clutter the history.
      if (!view) await client.request("task/delete", { taskId }).catch(() => {});
      throw error;
    }
    if (!view) await this.open(taskId);
    this.transcript.follow();
  }
}
