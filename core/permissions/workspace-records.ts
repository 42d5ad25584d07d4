import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import { errnoOf, messageOf, UserError } from "../errors.ts";
import { realPath } from "./real-path.ts";

const VERSION = 1;

/** Where the user's decisions about one workspace are kept. It is in the home, so no repository can bring any. */
export function recordPath(home: string, root: string, name: string): string {
  const real = realPath(root);
  const label = basename(real).replace(/[^\w.-]/g, "_");
  return join(home, "workspaces", `${label.slice(0, 40)}-${sha256(real).slice(0, 24)}`, name);
}

export function sha256(content: string | Uint8Array): string {
  return Bun.CryptoHasher.hash("sha256", content, "hex");
}

export function readRecord<Value>(path: string, schema: z.ZodType<Value>): Value | undefined {
  try {
    const record: unknown = JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
    if (Object(record).version !== VERSION) throw new Error("another version of Axle wrote it");
    return schema.parse(record, { jitless: true });
  } catch (error) {
    if (errnoOf(error) === "ENOENT") return undefined;
    const cause = error instanceof z.ZodError ? "its content is not as Axle wrote it" : messageOf(error);
    throw new UserError("config", `Cannot read ${path}: ${cause}. Delete it to be asked again.`);
  }
}

export function writeRecord(path: string, record: object): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(temporary, `${JSON.stringify({ version: VERSION, ...record }, null, 2)}\n`, {
      flush: true,
    });
    renameSync(temporary, path);
  } catch (error) {
    throw new UserError("config", `Cannot save ${path}: ${messageOf(error)}`);
  }
}
