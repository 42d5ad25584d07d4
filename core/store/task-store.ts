import type { Database } from "bun:sqlite";
import type { Event, TaskEvent, TaskInfo, TaskView } from "../../protocol/events.ts";
import type { Item } from "../../protocol/items.ts";
import { UserError } from "../errors.ts";
import { storageError } from "./database.ts";
import { hiddenSpans, type Rewind } from "./rewinds.ts";

export interface TaskFilter {
  query?: string;
  root?: string;
  limit: number;
  cursor?: string;
}

/** A task as last stored. Its view has no items: those are read by the page. */
export interface StoredTask {
  view: TaskView;
  /** The core that has it open, or had when that core died. */
  owner: string | null;
}

interface TaskRow {
  state: string;
  owner: string | null;
}

function storedTask({ state, owner }: TaskRow): StoredTask {
  return { view: JSON.parse(state), owner };
}

function stateOf(view: TaskView): string {
  return JSON.stringify({ ...view, items: [], open: [] });
}

function itemOf({ event }: { event: string }): Item {
  return JSON.parse(event).item;
}

/** The condition that no rewind hides a row of this table. */
function isShown(table: "events" | "records"): string {
  return `NOT EXISTS (SELECT 1 FROM hidden
    WHERE hidden.task_id = ${table}.task_id AND start <= ${table}.seq AND ${table}.seq < end)`;
}

/** Tasks on disk. `events` are what clients saw, and `records` what the model was told. Both only grow. */
export class TaskStore {
  constructor(private readonly db: Database) {}

  create(view: TaskView, owner: string): void {
    const { id, title, workspaceRoots, updatedAt } = view.task;
    const { changes } = this.write(() =>
      this.db
        .query(
          "INSERT OR IGNORE INTO tasks (id, root, title, updated_at, owner, state) VALUES (?, ?, ?, ?, ?, ?)",
        )
        .run(id, workspaceRoots[0] ?? "", title, updatedAt, owner, stateOf(view)),
    );
    if (changes === 0) throw new UserError("conflict", `There already is a task "${id}". Use another id.`);
  }

  get(taskId: string): StoredTask {
    const row = this.db.query<TaskRow, [string]>("SELECT state, owner FROM tasks WHERE id = ?").get(taskId);
    if (!row) throw new UserError("notFound", `There is no task "${taskId}". "axle tasks" lists them.`);
    return storedTask(row);
  }

  /** Changes the owner, provided that it still is `from`. */
  transfer(taskId: string, from: string | null, to: string | null): boolean {
    const update = this.db.query("UPDATE tasks SET owner = ? WHERE id = ? AND owner IS ?");
    return this.write(() => update.run(to, taskId, from).changes === 1);
  }

  /** Stores an event, the records that go with it and the resulting view: all or none. */
  append(view: TaskView, event: Event | undefined, records: readonly object[]): void {
    const { seq, task } = view;
    this.write(() => {
      if (event) {
        this.db
          .query("INSERT INTO events (task_id, seq, item_id, event) VALUES (?, ?, ?, ?)")
          .run(task.id, seq, event.type === "item.completed" ? event.item.id : null, JSON.stringify(event));
      }
      for (const record of records) {
        this.db
          .query("INSERT INTO records (task_id, seq, record) VALUES (?, ?, ?)")
          .run(task.id, seq, JSON.stringify(record));
      }
      if (event?.type === "task.rewound") this.hideRewound(task.id);
      this.db
        .query("UPDATE tasks SET title = ?, updated_at = ?, state = ? WHERE id = ?")
        .run(task.title, task.updatedAt, stateOf(view), task.id);
    });
  }

  eventsAfter(taskId: string, afterSeq: number): TaskEvent[] {
    return this.db
      .query<{ seq: number; event: string }, [string, number]>(
        "SELECT seq, event FROM events WHERE task_id = ? AND seq > ? ORDER BY seq",
      )
      .all(taskId, afterSeq)
      .map(({ seq, event }) => ({ taskId, seq, event: JSON.parse(event) }));
  }

  /** The last `limit` finished items before the given one, oldest first. */
  items(
    taskId: string,
    limit: number,
    before = Number.MAX_SAFE_INTEGER,
  ): { items: Item[]; hasOlder: boolean } {
    const rows = this.db
      .query<{ event: string }, [string, number, number]>(
        `SELECT event FROM events WHERE task_id = ? AND item_id < ? AND ${isShown("events")}
         ORDER BY item_id DESC LIMIT ?`,
      )
      .all(taskId, before, limit + 1);
    return { items: rows.slice(0, limit).reverse().map(itemOf), hasOlder: rows.length > limit };
  }

  records<Record>(taskId: string): { seq: number; record: Record }[] {
    return this.db
      .query<{ seq: number; record: string }, [string]>(
        `SELECT seq, record FROM records WHERE task_id = ? AND ${isShown("records")} ORDER BY id`,
      )
      .all(taskId)
      .map(({ seq, record }) => ({ seq, record: JSON.parse(record) }));
  }

  list({ query, root, limit, cursor }: TaskFilter): { tasks: StoredTask[]; nextCursor?: string } {
    const [updatedAt, id] = parseCursor(cursor);
    const rows = this.db
      .query<TaskRow, Record<string, string | number | null>>(
        `SELECT state, owner FROM tasks
         WHERE (updated_at, id) < ($updatedAt, $id)
           AND ($root IS NULL OR root = $root)
           AND ($pattern IS NULL OR title GLOB $pattern OR EXISTS (
             SELECT 1 FROM events
             WHERE task_id = tasks.id AND item_id IS NOT NULL AND ${isShown("events")}
               AND event ->> '$.item.type' IN ('user', 'message') AND event ->> '$.item.text' GLOB $pattern))
         ORDER BY updated_at DESC, id DESC LIMIT $limit`,
      )
      .all({
        updatedAt,
        id,
        root: root ?? null,
        pattern: query ? anyCaseGlob(query) : null,
        limit: limit + 1,
      });

    const tasks = rows.slice(0, limit).map(storedTask);
    const last: TaskInfo | undefined = rows.length > limit ? tasks.at(-1)?.view.task : undefined;
    return { tasks, nextCursor: last && `${last.updatedAt}:${last.id}` };
  }

  delete(taskId: string): void {
    this.write(() => this.db.query("DELETE FROM tasks WHERE id = ?").run(taskId));
  }

  /** `hidden` only sums up the rewind events, so that reads can skip what they hide. */
  private hideRewound(taskId: string): void {
    const rewinds = this.db
      .query<Rewind, [string]>(
        `SELECT seq, event ->> '$.to' AS "to" FROM events
         WHERE task_id = ? AND item_id IS NULL AND event ->> '$.type' = 'task.rewound' ORDER BY seq`,
      )
      .all(taskId);
    this.db.query("DELETE FROM hidden WHERE task_id = ?").run(taskId);
    for (const span of hiddenSpans(rewinds))
      this.db.query("INSERT INTO hidden VALUES (?, ?, ?)").run(taskId, ...span);
  }

  private write<Value>(change: () => Value): Value {
    try {
      return this.db.transaction(change).immediate();
    } catch (error) {
      throw storageError(this.db.filename, error);
    }
  }
}

function parseCursor(cursor: string | undefined): [number, string] {
  if (cursor === undefined) return [Number.MAX_SAFE_INTEGER, ""];
  const [, time, id] = /^(\d+):(.+)$/.exec(cursor) ?? [];
  if (!id) throw new UserError("usage", 'The field "cursor" must be a nextCursor from task/list.');
  return [Number(time), id];
}

/** SQLite's LIKE folds only ASCII. A glob with both cases of each letter works for every script. */
function anyCaseGlob(text: string): string {
  const parts = [...text].map((character) => {
    const cases = new Set([character, character.toLowerCase(), character.toUpperCase()]);
    const single = [...cases].filter((form) => [...form].length === 1);
    return single.length > 1 || "*?[".includes(character) ? `[${single.join("")}]` : character;
  });
  return `*${parts.join("")}*`;
}
