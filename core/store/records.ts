import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { z } from "zod";
import { errnoOf, messageOf, UserError } from "../errors.ts";

const VERSION = 1;

/** A small JSON file in the home, or undefined if there is none. */
export function readRecord<Value>(path: string, schema: z.ZodType<Value>): Value | undefined {
  try {
    const record = parse(path);
    refuseNewer(path, record.version, VERSION);
    if (record.version !== VERSION) throw new Error("it has no version");
    return schema.parse(record, { jitless: true });
  } catch (error) {
    if (errnoOf(error) === "ENOENT") return undefined;
    if (error instanceof UserError) throw error;
    const cause = error instanceof z.ZodError ? "its content is not as Axle wrote it" : messageOf(error);
    throw new UserError("config", `Cannot read ${path}: ${cause}. Delete it to be asked again.`);
  }
}

/** Replaces it atomically, unless a newer Axle wrote it. */
export function writeRecord(path: string, record: object): void {
  refuseNewer(path, storedVersion(path), VERSION);
  const temporary = `${path}.${process.pid}.tmp`;
  const text = `${JSON.stringify({ version: VERSION, ...record }, null, 2)}\n`;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    try {
      writeFileSync(temporary, text, { mode: 0o600, flush: true });
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch (error) {
    throw new UserError("config", `Cannot save ${path}: ${messageOf(error)}`);
  }
}

export function refuseNewer(path: string, version: unknown, known: number): void {
  if (typeof version !== "number" || version <= known) return;
  throw new UserError(
    "config",
    `${path} has version ${version}, and this Axle knows only ${known}. It was left as it is. Update Axle.`,
  );
}

function parse(path: string): { version?: unknown } {
  return Object(JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, "")));
}

function storedVersion(path: string): unknown {
  try {
    return parse(path).version;
  } catch {
    return undefined;
  }
}
