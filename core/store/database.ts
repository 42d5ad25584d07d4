import { Database } from "bun:sqlite";
import { closeSync, mkdirSync, openSync } from "node:fs";
import { dirname, join } from "node:path";
import { errnoOf, messageOf, UserError } from "../errors.ts";
import { homeFault } from "./home-fault.ts";

/** Entry N takes the schema from version N to N + 1. Add entries; never change a released one. */
const MIGRATIONS = [
  `CREATE TABLE tasks (
     id TEXT PRIMARY KEY,
     root TEXT NOT NULL,
     title TEXT NOT NULL,
     updated_at INTEGER NOT NULL,
     owner TEXT,
     state TEXT NOT NULL
   );
   CREATE TABLE events (
     task_id TEXT NOT NULL REFERENCES tasks ON DELETE CASCADE,
     seq INTEGER NOT NULL,
     item_id INTEGER,
     event TEXT NOT NULL,
     UNIQUE (task_id, seq)
   );
   CREATE INDEX items ON events (task_id, item_id) WHERE item_id IS NOT NULL;
   CREATE TABLE records (
     id INTEGER PRIMARY KEY,
     task_id TEXT NOT NULL REFERENCES tasks ON DELETE CASCADE,
     seq INTEGER NOT NULL,
     record TEXT NOT NULL
   );
   CREATE INDEX records_by_task ON records (task_id);
   CREATE TABLE hidden (
     task_id TEXT NOT NULL REFERENCES tasks ON DELETE CASCADE,
     start INTEGER NOT NULL,
     end INTEGER NOT NULL,
     PRIMARY KEY (task_id, start)
   );`,
];

const BUSY_TIMEOUT_MS = 10_000;

export function openDatabase(home: string): Database {
  return openVersioned(join(home, "axle.db"), MIGRATIONS);
}

/** A private database that several cores can share. One that `shrinks` gives freed space back at once. */
export function openVersioned(
  path: string,
  migrations: readonly string[],
  { shrinks = false } = {},
): Database {
  let db: Database | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    createPrivately(path);
    db = new Database(path, { strict: true });
    db.run(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    refuseNewer(db, path, migrations.length);
    if (shrinks && versionOf(db) === 0) db.run("PRAGMA auto_vacuum = FULL");
    useWal(db);
    // With WAL, NORMAL survives any crash of the process. A power cut can lose the last commits, never the file.
    db.run("PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = FAST");
    if (versionOf(db) < migrations.length) migrate(db, migrations);
    return db;
  } catch (error) {
    db?.close();
    throw homeFault(dirname(path)) ?? storageError(path, error);
  }
}

/** Conversations hold source code, so only their owner may read them. SQLite gives its side files this mode too. */
function createPrivately(path: string): void {
  try {
    closeSync(openSync(path, "wx", 0o600));
  } catch (error) {
    if (errnoOf(error) !== "EEXIST") throw error;
  }
}

function versionOf(db: Database): number {
  return db.query<{ user_version: number }, []>("PRAGMA user_version").get()?.user_version ?? 0;
}

function refuseNewer(db: Database, path: string, known: number): void {
  const version = versionOf(db);
  if (version <= known) return;
  throw new UserError(
    "storage",
    `${path} has schema version ${version}, and this Axle knows only ${known}. Update Axle.`,
  );
}

/** The change to WAL ignores the busy timeout, so two cores that start on a new home take turns here. */
function useWal(db: Database): void {
  const deadline = Date.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      db.run("PRAGMA journal_mode = WAL");
      return;
    } catch (error) {
      if (!errnoOf(error)?.startsWith("SQLITE_BUSY") || Date.now() > deadline) throw error;
      Bun.sleepSync(2);
    }
  }
}

function migrate(db: Database, migrations: readonly string[]): void {
  db.transaction(() => {
    // Read again under the lock: another core may have got here first.
    for (let version = versionOf(db); version < migrations.length; version++) {
      db.run(`${migrations[version]}; PRAGMA user_version = ${version + 1}`);
    }
  }).immediate();
}

export function storageError(path: string, error: unknown): UserError {
  if (error instanceof UserError) return error;
  return new UserError(
    "storage",
    `Cannot use ${path}: ${messageOf(error)}. ${adviceFor(errnoOf(error) ?? "")}`,
    {
      cause: error,
    },
  );
}

function adviceFor(code: string): string {
  if (/FULL|ENOSPC|IOERR/.test(code)) return "Free some disk space, and go on with the task.";
  if (/CORRUPT|NOTADB/.test(code))
    return "The file is damaged and was left as it is. Move it aside to start anew.";
  if (/BUSY/.test(code)) return "Another program holds it locked. Close that program and try again.";
  return "Set AXLE_HOME to a folder that you can write to.";
}
