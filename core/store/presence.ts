import { Database } from "bun:sqlite";
import {
  existsSync,
  type FSWatcher,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  watch,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { errnoOf } from "../errors.ts";
import { randomId } from "../random-id.ts";
import { storageError } from "./database.ts";

const Contact = z.object({ format: z.literal(1), pid: z.int(), address: z.string(), token: z.string() });

/** How to reach a running core. Only the same system user can read it. */
export type Contact = z.infer<typeof Contact>;

const News = z.lazy(() => z.object({ format: z.literal(1), taskId: z.string(), deleted: z.boolean() }));

type ListChange = Omit<z.infer<typeof News>, "format">;

/** A core takes its lock just after making the file, so a young unlocked file is not yet litter. */
const LITTER_AGE_MS = 60_000;

/**
 * Tells the cores of one home apart from dead ones. Each holds a file lock, which the system drops however the
 * process ends. A process id would not do: ids are reused, and differ between containers.
 */
export class Presence {
  readonly id = randomId();
  private readonly folder: string;
  private readonly lock: Database;
  private watcher?: FSWatcher;

  constructor(home: string) {
    this.folder = join(home, "run");
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      this.lock = new Database(this.file(this.id, "lock"));
      this.lock.run("PRAGMA busy_timeout = 1000; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
    } catch (error) {
      throw storageError(this.folder, error);
    }
  }

  isAlive(coreId: string): boolean {
    if (coreId === this.id) return true;
    let probe: Database | undefined;
    try {
      probe = new Database(this.file(coreId, "lock"), { readonly: true });
      probe.run("PRAGMA schema_version");
      return false;
    } catch (error) {
      return errnoOf(error) === "SQLITE_BUSY";
    } finally {
      probe?.close();
    }
  }

  publish(address: string, token: string): void {
    const contact: Contact = { format: 1, pid: process.pid, address, token };
    writeFileSync(this.file(this.id, "new"), JSON.stringify(contact), { mode: 0o600 });
    renameSync(this.file(this.id, "new"), this.file(this.id, "json"));
  }

  contactOf(coreId: string): Contact | undefined {
    return this.read(coreId, "json", Contact);
  }

  /** Tells the other cores of a change to the list of tasks. One that follows at once may replace it. */
  announce(change: ListChange): void {
    try {
      writeFileSync(this.file(this.id, "news"), JSON.stringify({ format: 1, ...change }), { mode: 0o600 });
    } catch {
      // On a full disk, their lists are late and no more.
    }
  }

  /** Hears what other cores announce, without polling. Only the first call counts. */
  listen(listener: (change: ListChange) => void): void {
    if (this.watcher) return;
    const last = new Map<string, ListChange>();
    const heard = (_: string, name: string | null): void => {
      const coreId = /^([0-9a-f]+)\.news$/.exec(name ?? "")?.[1];
      if (!coreId || coreId === this.id) return;
      // The file goes when its core ends, and that core's tasks are then no longer live.
      const isGone = !existsSync(this.file(coreId, "news"));
      const change = isGone ? last.get(coreId) : this.read(coreId, "news", News);
      if (isGone) last.delete(coreId);
      else if (change) last.set(coreId, change);
      if (change) listener({ taskId: change.taskId, deleted: change.deleted });
    };
    try {
      this.watcher = watch(this.folder, { persistent: false }, heard).on("error", () => {});
    } catch {
      // The system is out of watches. The next list tries again.
    }
  }

  /** Also clears away what killed cores left behind. */
  close(): void {
    this.watcher?.close();
    this.lock.close();
    try {
      for (const name of readdirSync(this.folder)) {
        const coreId = /^([0-9a-f]+)\.(?:lock|json|new|news|sock)$/.exec(name)?.[1];
        const path = join(this.folder, name);
        if (coreId === this.id || (coreId && this.isLitter(coreId, path))) rmSync(path, { force: true });
      }
    } catch {
      // Litter is harmless, and the next core to exit tries again.
    }
  }

  private read<Value>(coreId: string, extension: string, schema: z.ZodType<Value>): Value | undefined {
    try {
      return schema.parse(JSON.parse(readFileSync(this.file(coreId, extension), "utf8")));
    } catch {
      return undefined;
    }
  }

  private isLitter(coreId: string, path: string): boolean {
    return Date.now() - statSync(path).mtimeMs > LITTER_AGE_MS && !this.isAlive(coreId);
  }

  private file(coreId: string, extension: string): string {
    return join(this.folder, `${coreId}.${extension}`);
  }
}
