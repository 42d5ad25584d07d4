import { chmod, mkdir, readFile, rename, rm, rmdir, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errnoOf, messageOf, UserError } from "../errors.ts";
import { realTarget, updateFile } from "../workspace/atomic-write.ts";
import { stampOf, statIfPresent } from "../workspace/text-file.ts";

const STALE_LOCK_MS = 10_000;
const MAX_ATTEMPTS = 5;

/**
 * Replaces a settings file by what `make` makes of it, atomically and in turn with other cores.
 * A new file can be read only by its owner, since it may hold keys.
 */
export async function rewritePrivately(
  path: string,
  { alwaysPrivate = false },
  make: (old: Buffer | undefined) => Promise<Uint8Array>,
): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await whileLocked(`${path}.lock`, async () => {
      // An editor takes no lock. If it saves meanwhile, the change is made again on what it saved.
      for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        const stats = await statIfPresent(path);
        const old = stats && (await readFile(path));
        const bytes = await make(old);
        if (!old) return create(await realTarget(path), bytes);
        if (alwaysPrivate) await chmod(path, 0o600);
        if (old.equals(bytes)) return;
        const stamp = stampOf(await (alwaysPrivate ? statIfPresent(path) : stats));
        if (await updateFile(path, (write) => write(bytes, stamp))) return;
      }
      throw new Error("another program keeps changing it. Try again.");
    });
  } catch (error) {
    if (error instanceof UserError) throw error;
    const cause = /read-only/.test(messageOf(error)) ? "it is read-only." : messageOf(error);
    throw new UserError("config", `Cannot save ${path}: ${cause}`);
  }
}

async function create(target: string, bytes: Uint8Array): Promise<void> {
  const temporary = `${target}.${process.pid}.tmp`;
  try {
    await writeFile(temporary, bytes, { mode: 0o600, flush: true });
    await rename(temporary, target);
  } finally {
    await rm(temporary, { force: true });
  }
}

async function whileLocked(lock: string, work: () => Promise<void>): Promise<void> {
  for (;;) {
    const refusal = await mkdir(lock).then(() => undefined, errnoOf);
    if (refusal === undefined) break;
    // The folder is closed to us; the file in it may not be.
    if (refusal !== "EEXIST") return work();
    const held = await stat(lock).catch(() => undefined);
    if (held && Math.abs(Date.now() - held.mtimeMs) > STALE_LOCK_MS)
      await rm(lock, { recursive: true, force: true });
    else await sleep(10);
  }
  try {
    await work();
  } finally {
    await rmdir(lock).catch(() => {});
  }
}
