import type { Database, SQLQueryBindings } from "bun:sqlite";
import { realpathSync } from "node:fs";
import { dirname } from "node:path";
import { openVersioned, storageError } from "../store/database.ts";
import type { Presence } from "../store/presence.ts";
import type { Change } from "./version.ts";

/** Entry N takes the schema from version N to N + 1. Add entries; never change a released one. */
const MIGRATIONS = [
  `CREATE TABLE blobs (id INTEGER PRIMARY KEY, hash TEXT NOT NULL UNIQUE, zstd BLOB NOT NULL);
   CREATE TABLE steps (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     task_id TEXT NOT NULL,
     root TEXT NOT NULL,
     turn_id TEXT NOT NULL,
     seq INTEGER NOT NULL,
     kind TEXT NOT NULL,
     label TEXT NOT NULL,
     created_at INTEGER NOT NULL,
     open_in TEXT,
     details TEXT NOT NULL DEFAULT '{}'
   );
   CREATE INDEX steps_by_task ON steps (task_id);
   CREATE INDEX open_steps ON steps (open_in) WHERE open_in IS NOT NULL;
   CREATE TABLE changes (
     id INTEGER PRIMARY KEY,
     step_id INTEGER NOT NULL REFERENCES steps ON DELETE CASCADE,
     path TEXT NOT NULL,
     before TEXT NOT NULL,
     after TEXT NOT NULL
   );
   CREATE INDEX changes_by_step ON changes (step_id);
   CREATE TABLE snapshots (root TEXT PRIMARY KEY, generation TEXT NOT NULL, used_at INTEGER NOT NULL);
   CREATE TABLE snapshot_users (
     root TEXT NOT NULL REFERENCES snapshots ON DELETE CASCADE,
     task_id TEXT NOT NULL,
     PRIMARY KEY (root, task_id)
   );
   CREATE TABLE folders (
     root TEXT NOT NULL REFERENCES snapshots ON DELETE CASCADE,
     path TEXT NOT NULL,
     names TEXT NOT NULL,
     stamps BLOB NOT NULL,
     listing BLOB NOT NULL,
     copies TEXT NOT NULL,
     uncopied TEXT NOT NULL,
     UNIQUE (root, path)
   );
   CREATE TABLE kept (task_id TEXT NOT NULL, hunk TEXT NOT NULL, PRIMARY KEY (task_id, hunk));
   CREATE TABLE pruned (task_id TEXT PRIMARY KEY, seq INTEGER NOT NULL);
   CREATE TABLE chores (name TEXT PRIMARY KEY);`,
];

/** `buffer` is an edit to unsaved text. `save` is the user's, and belongs to no task. */
export type StepKind = "edit" | "buffer" | "command" | "restore" | "redo" | "save";

export interface NewStep {
  taskId: string;
  root: string;
  turnId: string;
  /** Where it stands among the task's events. The checkpoint of that number is the moment before it. */
  seq: number;
  kind: StepKind;
  label: string;
}

export interface StepDetails {
  /** The steps that a restore took back, other than for the paths that it `left`. */
  covers?: number[];
  left?: string[];
  rewound?: boolean;
}

export interface Step extends NewStep, StepDetails {
  id: number;
  createdAt: number;
  /** It is running, or its core died. */
  open: boolean;
  changes: Change[];
}

type StepRow = Omit<Step, "changes" | "open"> & { openIn: string | null; details: string };

/** The journal of what each step changed, and the contents that it refers to. All cores of a home share it. */
export class CheckpointStore {
  readonly home: string;
  private readonly db: Database;

  constructor(
    path: string,
    private readonly presence: Pick<Presence, "id" | "isAlive">,
  ) {
    this.db = openVersioned(path, MIGRATIONS, { shrinks: true });
    this.home = realpathSync(dirname(path));
  }

  /** Contents are only added while a step is open, and only swept away while none is. */
  begin({ taskId, root, turnId, seq, kind, label }: NewStep): number {
    return this.run(
      `INSERT INTO steps (task_id, root, turn_id, seq, kind, label, created_at, open_in)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
      ...[taskId, root, turnId, seq, kind, label.slice(0, 200), Date.now(), this.presence.id],
    );
  }

  addChange(stepId: number, { path, before, after }: Change): number {
    const sql = "INSERT INTO changes (step_id, path, before, after) VALUES (?, ?, ?, ?)";
    return this.run(sql, stepId, path, JSON.stringify(before), JSON.stringify(after));
  }

  removeChange(changeId: number): void {
    this.run("DELETE FROM changes WHERE id = ?", changeId);
  }

  end(stepId: number, details: StepDetails = {}): void {
    this.run("UPDATE steps SET open_in = NULL, details = ? WHERE id = ?", JSON.stringify(details), stepId);
  }

  discard(stepId: number): void {
    this.run("DELETE FROM steps WHERE id = ?", stepId);
  }

  /** The kinds of the steps that are running now, in any core. */
  running(): StepKind[] {
    return this.all<{ kind: StepKind; core: string }>(
      "SELECT kind, open_in AS core FROM steps WHERE open_in NOT NULL",
    )
      .filter(({ core }) => this.presence.isAlive(core))
      .map(({ kind }) => kind);
  }

  stepsOf(taskId: string): Step[] {
    return this.steps("task_id = ?", taskId);
  }

  stepsAfter(stepId: number): Step[] {
    return this.steps("id > ?", stepId);
  }

  lastEditOf({ taskId, turnId }: Pick<NewStep, "taskId" | "turnId">, path: string): number | undefined {
    return this.all<{ id: number }>(
      `SELECT steps.id FROM steps JOIN changes ON step_id = steps.id
       WHERE task_id = ? AND turn_id = ? AND kind = 'edit' AND path = ? ORDER BY steps.id DESC LIMIT 1`,
      ...[taskId, turnId, path],
    )[0]?.id;
  }

  /** The tasks that have changed files in a workspace, the latest first. */
  tasksIn(root: string): { taskId: string; lastStep: number; restores: number }[] {
    return this.all(
      `SELECT task_id AS taskId, max(id) AS lastStep, sum(kind = 'restore') AS restores
       FROM steps WHERE root = ? GROUP BY task_id ORDER BY lastStep DESC`,
      root,
    );
  }

  /** The steps of the task up to this `seq` were dropped to save space. */
  prunedUpTo(taskId: string): number {
    return this.all<{ seq: number }>("SELECT seq FROM pruned WHERE task_id = ?", taskId)[0]?.seq ?? -1;
  }

  keptHunks(taskId: string): Set<string> {
    return new Set(
      this.all<{ hunk: string }>("SELECT hunk FROM kept WHERE task_id = ?", taskId).map(({ hunk }) => hunk),
    );
  }

  keepHunks(taskId: string, hunks: readonly string[]): void {
    this.transaction(() => {
      for (const hunk of hunks) this.run("INSERT OR IGNORE INTO kept VALUES (?, ?)", taskId, hunk);
    });
  }

  hasBlob(hash: string): boolean {
    return this.all("SELECT 1 FROM blobs WHERE hash = ?", hash).length > 0;
  }

  /** Gives the bytes that it took. */
  async putBlob(hash: string, bytes: Uint8Array): Promise<number> {
    if (this.hasBlob(hash)) return 0;
    const zstd = await Bun.zstdCompress(bytes, { level: 1 });
    this.run("INSERT OR IGNORE INTO blobs (hash, zstd) VALUES (?, ?)", hash, zstd);
    return zstd.length;
  }

  async blob(hash: string): Promise<Uint8Array | undefined> {
    const [row] = this.all<{ zstd: Uint8Array }>("SELECT zstd FROM blobs WHERE hash = ?", hash);
    return row && Bun.zstdDecompress(row.zstd).catch(() => undefined);
  }

  all<Row>(sql: string, ...values: SQLQueryBindings[]): Row[] {
    return this.guarded(() => this.db.query<Row, SQLQueryBindings[]>(sql).all(...values));
  }

  /** Gives the id of the row that it inserted. */
  run(sql: string, ...values: SQLQueryBindings[]): number {
    return this.guarded(() => Number(this.db.query(sql).run(...values).lastInsertRowid));
  }

  transaction<Value>(change: () => Value): Value {
    return this.guarded(() => this.db.transaction(change).immediate());
  }

  close(): void {
    this.db.close();
  }

  private steps(condition: string, value: string | number): Step[] {
    const rows = this.all<StepRow>(
      `SELECT id, task_id AS taskId, root, turn_id AS turnId, seq, kind, label, created_at AS createdAt,
              open_in AS openIn, details
       FROM steps WHERE ${condition} ORDER BY id`,
      value,
    );
    return rows.map(({ openIn, details, ...step }) => ({
      ...step,
      ...(JSON.parse(details) as StepDetails),
      open: openIn !== null,
      changes: this.all<Record<keyof Change, string>>(
        "SELECT path, before, after FROM changes WHERE step_id = ? ORDER BY id",
        step.id,
      ).map(({ path, before, after }) => ({ path, before: JSON.parse(before), after: JSON.parse(after) })),
    }));
  }

  private guarded<Value>(use: () => Value): Value {
    try {
      return use();
    } catch (error) {
      throw storageError(this.db.filename, error);
    }
  }
}
