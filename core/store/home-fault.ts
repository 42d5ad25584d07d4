import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { errnoOf, messageOf, UserError } from "../errors.ts";

const ELSEWHERE = "Set AXLE_HOME to a folder that you can write to.";
const MAKE_ROOM = "Free some disk space, or set AXLE_HOME to a folder on another disk.";
const NOT_A_FOLDER = `it, or a part of its path, is a file. ${ELSEWHERE}`;

const FAULTS: Record<string, string> = {
  EROFS: `its file system is read-only. ${ELSEWHERE}`,
  EACCES: `permission is denied. ${ELSEWHERE}`,
  EPERM: `permission is denied. ${ELSEWHERE}`,
  ENOSPC: `the disk is full. ${MAKE_ROOM}`,
  EDQUOT: `your disk quota is used up. ${MAKE_ROOM}`,
  ENOTDIR: NOT_A_FOLDER,
  EEXIST: NOT_A_FOLDER,
};

const REFUSED_WRITE = new RegExp(`Cannot (save|write)|${Object.keys(FAULTS).join("|")}`);

/** About what a new database takes. A disk with less is as good as full. */
const PROBE_BYTES = 64 * 1024;

/** Why nothing can be stored in the home, if that is so. It tries, as modes tell nothing of mounts and quotas. */
export function homeFault(home: string): UserError | undefined {
  const probe = join(home, `.probe-${process.pid}`);
  try {
    mkdirSync(home, { recursive: true, mode: 0o700 });
    writeFileSync(probe, new Uint8Array(PROBE_BYTES));
    return undefined;
  } catch (error) {
    const fault = FAULTS[errnoOf(error) ?? ""] ?? `${messageOf(error)}. ${ELSEWHERE}`;
    return new UserError("storage", `Cannot write to Axle's home ${home}: ${fault}`, { cause: error });
  } finally {
    try {
      rmSync(probe, { force: true });
    } catch {
      // Where it cannot be removed, it was not made.
    }
  }
}

/** For a UI, which should not open only to fail at its first task. */
export function needWritableHome(home: string): void {
  const fault = homeFault(home);
  if (fault) throw fault;
}

/** Each part that writes to a home that takes nothing fails in its own words. This gives the one cause. */
export function blameHome(error: unknown, home: string): unknown {
  const message = messageOf(error);
  // A fault in the config also names a path in the home, and must not be hidden.
  const isRefusedWrite = REFUSED_WRITE.test(message) && (message.includes(home) || !/[\\/]/.test(message));
  return (isRefusedWrite && homeFault(home)) || error;
}
