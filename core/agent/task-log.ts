import type { Event, TaskEvent, TaskView } from "../../protocol/events.ts";
import type { Item, NoticeItem } from "../../protocol/items.ts";
import { reduce } from "../../protocol/reducer.ts";
import type { TaskStore } from "../store/task-store.ts";
import type { HistoryRecord } from "./history.ts";

export type Subscriber = (payload: TaskEvent) => void;

type NewItem<Kind extends Item> = Kind extends unknown ? Omit<Kind, "id"> : never;

/** A core that died may have announced deltas past its last stored event. Its successor numbers from beyond them. */
const SEQ_GAP_AFTER_CRASH = 2 ** 24;

/** Numbers a task's events, stores them, and only then announces them. */
export class TaskLog {
  private readonly subscribers = new Set<Subscriber>();
  /** Starts and deltas are never stored, because the finished item says it all. They are kept while it is open. */
  private readonly unstored = new Map<number, TaskEvent[]>();

  /** `view` holds no finished items, so memory does not grow with the task. */
  constructor(
    private readonly store: TaskStore,
    public view: TaskView,
  ) {}

  get taskId(): string {
    return this.view.task.id;
  }

  get hasSubscribers(): boolean {
    return this.subscribers.size > 0;
  }

  emit(event: Event, records: readonly HistoryRecord[] = []): void {
    const payload = { taskId: this.taskId, seq: this.view.seq + 1, event };
    const next = this.after(payload);

    if (event.type === "item.started") this.keep(event.item.id, payload);
    else if (event.type === "item.delta") this.keep(event.itemId, payload);
    else this.store.append(next, event, records);
    this.announce(next, payload);
  }

  /** Clients must learn that a turn is over even when the disk is full. The next core to open the task stores it. */
  emitEvenIfUnstored(event: Event): void {
    try {
      this.emit(event);
    } catch {
      const payload = { taskId: this.taskId, seq: this.view.seq + 1, event };
      this.announce(this.after(payload), payload);
    }
  }

  /** Stores what concerns the model alone. */
  record(records: readonly HistoryRecord[]): void {
    this.store.append(this.view, undefined, records);
  }

  start<Kind extends Item>(item: NewItem<Kind>): Kind {
    const started = { ...item, id: this.view.seq + 1 } as unknown as Kind;
    this.emit({ type: "item.started", item: started });
    return started;
  }

  notice(level: NoticeItem["level"], text: string): void {
    this.emit({ type: "item.completed", item: this.start<NoticeItem>({ type: "notice", level, text }) });
  }

  skipAfterCrash(): void {
    this.view = { ...this.view, seq: this.view.seq + SEQ_GAP_AFTER_CRASH };
  }

  /** Replays what came after `afterSeq` and then follows, with nothing missed in between. */
  subscribe(subscriber: Subscriber, afterSeq: number): void {
    const open = [...this.unstored.values()].flat().filter(({ seq }) => seq > afterSeq);
    const replay = [...this.store.eventsAfter(this.taskId, afterSeq), ...open];
    for (const payload of replay.sort((a, b) => a.seq - b.seq)) subscriber(payload);
    this.subscribers.add(subscriber);
  }

  unsubscribe(subscriber: Subscriber): void {
    this.subscribers.delete(subscriber);
  }

  read(limit: number, before = Number.MAX_SAFE_INTEGER): TaskView {
    const { items, hasOlder } = this.store.items(this.taskId, limit, before);
    const open = this.view.items.filter(({ id }) => id < before);
    return { ...this.view, items: [...items, ...open].sort((a, b) => a.id - b.id), hasOlder };
  }

  private after(payload: TaskEvent): TaskView {
    const next = reduce(this.view, payload);
    const items = next.items.filter(({ id }) => next.open.includes(id));
    return { ...next, items, task: { ...next.task, updatedAt: Date.now() } };
  }

  private keep(itemId: number, payload: TaskEvent): void {
    const events = this.unstored.get(itemId);
    if (events) events.push(payload);
    else this.unstored.set(itemId, [payload]);
  }

  private announce(view: TaskView, payload: TaskEvent): void {
    this.view = view;
    for (const itemId of this.unstored.keys()) {
      if (!view.open.includes(itemId)) this.unstored.delete(itemId);
    }
    for (const subscriber of this.subscribers) subscriber(payload);
  }
}
