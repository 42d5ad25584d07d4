import type { Event, Todo } from "../../protocol/events.ts";
import type { Message, ToolCall } from "../models/model.ts";
import type { SeenFiles } from "../workspace/task-files.ts";
import type { Spent } from "./limits.ts";
import type { Told } from "./news.ts";
import type { TaskLog } from "./task-log.ts";

/** Something that the model must still know after a compaction, such as a rule. */
export interface Standing {
  text: string;
  /** Why it applies. There is none when the text says that it no longer does. */
  why?: string;
  /** It is in the system prompt, which no compaction touches. */
  inPrompt?: true;
}

/** A stored format. Add kinds and optional fields; change none. */
export type HistoryRecord =
  | { type: "system"; text: string }
  | { type: "message"; message: Message }
  /** From here on the model sees these messages. A number is the place of one that it saw before. */
  | { type: "compaction"; messages: (number | Message)[] }
  /** News that waits for the next step. */
  | { type: "note"; text: string }
  | { type: "noted"; count: number }
  /** The store leaves out the records from `to` up to this one. */
  | { type: "rewind"; to: number }
  | { type: "told"; told: Told }
  | { type: "standing"; key: string; standing: Standing }
  | { type: "todos"; todos: Todo[] }
  /** Deferred tools that the model is shown from here on. */
  | { type: "tools"; names: string[] }
  /** What counts towards the task's limits. */
  | { type: "spent"; spent: Spent }
  | { type: "seen"; files: SeenFiles };

/** What the model has been told, folded from records. Between compactions it only grows. */
export class History {
  system?: string;
  readonly messages: Message[] = [];
  told: Told = {};
  readonly standing = new Map<string, Standing>();
  todos: Todo[] = [];
  /** The notes that the model has not been given yet. */
  readonly notes: string[] = [];
  readonly loadedTools = new Set<string>();
  spent?: Spent;
  /** As it was when the task was opened. `TaskFiles` keeps it from then on. */
  readonly seen: SeenFiles = {};

  constructor(
    private readonly log: TaskLog,
    stored: readonly { seq: number; record: HistoryRecord }[],
  ) {
    for (const { record } of stored) {
      if (record.type === "seen") Object.assign(this.seen, record.files);
      else this.fold(record);
    }
  }

  /** Stores records in one transaction with the event that shows them, so neither outlives a crash alone. */
  add(records: readonly HistoryRecord[], event?: Event): void {
    if (event) this.log.emit(event, records);
    else this.log.record(records);
    for (const record of records) this.fold(record);
  }

  /** Calls of the last reply that have no result. No vendor accepts a request with one. */
  unansweredCalls(): ToolCall[] {
    const at = this.messages.findLastIndex(({ role }) => role !== "tool");
    const reply = this.messages[at];
    if (reply?.role !== "assistant") return [];

    const answered = new Set(
      this.messages.slice(at + 1).map((message) => message.role === "tool" && message.callId),
    );
    return reply.parts.filter((part) => part.type === "tool-call").filter(({ id }) => !answered.has(id));
  }

  private fold(record: HistoryRecord): void {
    switch (record.type) {
      case "system":
        this.system = record.text;
        break;
      case "message":
        this.messages.push(record.message);
        break;
      case "compaction": {
        const before = this.messages.splice(0);
        for (const entry of record.messages) {
          const message = typeof entry === "number" ? before[entry] : entry;
          if (message) this.messages.push(message);
        }
        break;
      }
      case "note":
        this.notes.push(record.text);
        break;
      case "noted":
        this.notes.splice(0, record.count);
        break;
      case "standing":
        this.standing.set(record.key, record.standing);
        break;
      case "todos":
        this.todos = record.todos;
        break;
      case "told":
        this.told = record.told;
        break;
      case "tools":
        for (const name of record.names) this.loadedTools.add(name);
        break;
      case "spent":
        this.spent = record.spent;
        break;
    }
  }
}
