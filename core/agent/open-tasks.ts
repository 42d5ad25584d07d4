import type { TaskInfo, TaskView } from "../../protocol/events.ts";
import { emptyView } from "../../protocol/reducer.ts";
import { UserError } from "../errors.ts";
import { randomId } from "../random-id.ts";
import type { Presence } from "../store/presence.ts";
import type { TaskFilter } from "../store/task-store.ts";
import { Task, type TaskServices } from "./task.ts";
import { TaskLog } from "./task-log.ts";
import { NO_USAGE } from "./usage.ts";

/** The task is open in another core that is alive, so requests about it must go there. */
export class OwnedElsewhere extends UserError {
  constructor(
    taskId: string,
    readonly coreId: string,
  ) {
    super(
      "conflict",
      `Task ${taskId} is open in another Axle process, which cannot be reached. Close that one first.`,
    );
  }
}

/** The tasks that this core owns. It owns one from first use until nobody follows it and nothing of it runs. */
export class OpenTasks {
  private readonly tasks = new Map<string, Task>();

  constructor(
    private readonly services: TaskServices,
    private readonly presence: Presence,
  ) {}

  get anyRunning(): boolean {
    return [...this.tasks.values()].some((task) => task.isRunning);
  }

  create(settings: Pick<TaskInfo, "workspaceRoots" | "mode" | "model">, id = randomId()): Task {
    const now = Date.now();
    const task = {
      id,
      title: "",
      status: "new",
      usage: NO_USAGE,
      createdAt: now,
      updatedAt: now,
    } as const;
    const view = emptyView({ ...task, ...settings });
    this.services.store.create(view, this.presence.id);
    return this.add(new Task(view, this.services));
  }

  /** Takes the task over from a core that has died. */
  open(taskId: string): Task {
    const open = this.tasks.get(taskId);
    if (open) return open;

    const { store } = this.services;
    for (;;) {
      const { owner } = store.get(taskId);
      if (owner && owner !== this.presence.id && this.presence.isAlive(owner))
        throw new OwnedElsewhere(taskId, owner);
      if (store.transfer(taskId, owner, this.presence.id))
        return this.add(new Task(store.get(taskId).view, this.services));
    }
  }

  /** Reads a task at rest without taking it, so that history opens even when the disk is full. */
  read(taskId: string, limit: number, before?: number): TaskView {
    const { store } = this.services;
    const { view, owner } = store.get(taskId);
    const atRest = owner === null && view.task.status !== "running";
    return (atRest ? new TaskLog(store, view) : this.open(taskId).log).read(limit, before);
  }

  list(filter: TaskFilter): { tasks: TaskInfo[]; nextCursor?: string } {
    const { tasks, nextCursor } = this.services.store.list(filter);
    const infos = tasks.map(({ view: stored, owner }): TaskInfo => {
      const { task } = stored;
      if (!(owner && this.presence.isAlive(owner))) {
        return task.status === "running" ? { ...task, status: "failed" } : task;
      }
      const view = this.tasks.get(task.id)?.log.view ?? stored;
      const isWaiting = view.approvals.length + view.questions.length > 0;
      return { ...view.task, live: true, ...(isWaiting && { waiting: true }) };
    });
    return { tasks: infos, nextCursor };
  }

  /** Lets go of a task that is no longer in use, which frees its memory and lets another core take it. */
  release(taskId: string): void {
    const task = this.tasks.get(taskId);
    if (!task || task.isRunning || task.log.hasSubscribers || task.commands.running().length > 0) return;
    try {
      this.services.store.transfer(taskId, this.presence.id, null);
    } catch {
      return; // The disk is full. The task stays ours, which costs only memory.
    }
    this.tasks.delete(taskId);
    void task.close();
  }

  async delete(task: Task): Promise<void> {
    await task.close();
    this.services.store.delete(task.id);
    this.tasks.delete(task.id);
  }

  async close(): Promise<void> {
    await Promise.all([...this.tasks.values()].map((task) => task.close()));
  }

  private add(task: Task): Task {
    this.tasks.set(task.id, task);
    return task;
  }
}
