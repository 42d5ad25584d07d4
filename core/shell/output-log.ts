import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "../errors.ts";

const MB = 1024 * 1024;
const MAX_LOG_BYTES = 64 * MB;
const MAX_FOLDER_BYTES = 256 * MB;
const MAX_AGE_MS = 7 * 24 * 60 * 60 * 1000;
const LOG_NAME = /^command-[0-9a-f]{12}\.log$/;

/** The whole output of one command, in a file that only the user can read. */
export class OutputLog {
  private readonly path: string;
  private file?: number;
  private bytes = 0;
  private fault?: string;

  constructor(
    folder: string,
    private readonly maxBytes = MAX_LOG_BYTES,
  ) {
    this.path = join(folder, `command-${crypto.randomUUID().slice(-12)}.log`);
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      this.file = openSync(this.path, "wx", 0o600);
      void pruneLogs(folder);
    } catch (error) {
      this.fault = messageOf(error);
    }
  }

  /** Writes at once: a queue would grow without bound behind a fast command. */
  append(text: string): void {
    if (this.file === undefined) return;
    const bytes = Buffer.from(text).subarray(0, this.maxBytes - this.bytes);
    try {
      writeFileSync(this.file, bytes);
      this.bytes += bytes.length;
    } catch (error) {
      this.fault = messageOf(error);
    }
    if (this.fault || this.bytes === this.maxBytes) this.close();
  }

  /** Tells the model where the rest is. */
  describe(): string {
    if (this.fault) return `the full output could not be saved: ${this.fault}`;
    if (this.bytes === this.maxBytes) return `the first ${this.maxBytes / MB} MB are in ${this.path}`;
    return `the full output is in ${this.path}`;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}

/** Removes logs older than a week, and the oldest ones past the folder's limit. */
export async function pruneLogs(folder: string): Promise<void> {
  try {
    const paths = (await readdir(folder)).filter((name) => LOG_NAME.test(name)).map((n) => join(folder, n));
    const logs = await Promise.all(paths.map(async (path) => ({ path, info: await stat(path) })));

    let total = 0;
    for (const { path, info } of logs.sort((a, b) => b.info.mtimeMs - a.info.mtimeMs)) {
      total += info.size;
      if (total > MAX_FOLDER_BYTES || Date.now() - info.mtimeMs > MAX_AGE_MS) await rm(path, { force: true });
    }
  } catch {
    // Another core may be pruning too. The next log tries again.
  }
}
