import { constants, type Stats } from "node:fs";
import {
  access,
  type FileHandle,
  mkdir,
  open,
  readlink,
  realpath,
  rename,
  rm,
  rmdir,
} from "node:fs/promises";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errnoOf, ToolError } from "../errors.ts";
import { copyAttributes } from "./attributes.ts";
import { explainFileError } from "./file-errors.ts";
import { removeLeftovers } from "./leftovers.ts";
import { stampOf, statIfPresent } from "./text-file.ts";

/** Resolves with false, having written nothing, if the file no longer has the `expected` stamp. `mode` is for a new file. */
export type Write = (bytes: Uint8Array, expected?: string, mode?: number) => Promise<boolean>;

/** The last writer in line for each file. It is shared by the whole process, as the files are. */
const queues = new Map<string, Promise<unknown>>();

/**
 * Runs `update` while nothing else in this process writes the file, so it can read first and then write.
 * A write replaces the content, or creates the file and its folders. Mode, owner, attributes and links stay,
 * and a failure leaves the old content whole.
 */
export async function updateFile<Result>(
  path: string,
  update: (write: Write) => Promise<Result>,
): Promise<Result> {
  try {
    const target = await realTarget(path);
    const stats = await statIfPresent(target);
    const key = stats && stats.nlink > 1 ? `${stats.dev}:${stats.ino}` : target.toLowerCase();

    const run = () => update((bytes, expected, mode) => replace(target, bytes, expected, mode));
    const turn = (queues.get(key) ?? Promise.resolve()).then(run, run);
    queues.set(key, turn);
    return await turn.finally(() => queues.get(key) === turn && queues.delete(key));
  } catch (error) {
    throw explainFileError(error, "write", path);
  }
}

/** Where a write to `path` lands. Unlike `realpath`, it also follows links to what does not exist yet. */
export async function realTarget(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (errnoOf(error) !== "ENOENT" || dirname(path) === path) throw error;
  }
  const folder = await realTarget(dirname(path));
  const link = await readlink(join(folder, basename(path))).catch(() => undefined);
  if (link === undefined) return join(folder, basename(path));
  // Not joined: that would fold ".." away before the links in front of it are followed.
  return realTarget(isAbsolute(link) ? link : folder + sep + link);
}

/** Root may write anything, so the mode is checked as well as the permission. */
export async function refuseReadOnly(path: string, stats: Stats, name = path): Promise<void> {
  const denied = await access(path, constants.W_OK).catch((error: unknown) => errnoOf(error) !== "ENOENT");
  if (denied || (stats.mode & 0o222) === 0) {
    throw new ToolError(`Cannot write ${name}: it is read-only. Ask the user whether it should change.`);
  }
}

async function replace(
  target: string,
  bytes: Uint8Array,
  expected: string | undefined,
  mode = 0o666,
): Promise<boolean> {
  const stats = await statIfPresent(target);
  if (stats && !stats.isFile()) throw new ToolError(`Cannot write ${target}: it is not a regular file.`);
  if (stats) await refuseReadOnly(target, stats);

  const folder = dirname(target);
  const firstMade = stats ? undefined : await mkdir(folder, { recursive: true });
  const prefix = `.${basename(target).slice(0, 40).toWellFormed()}.axle-`;
  const temporary = join(folder, `${prefix}${process.pid}-${Math.random().toString(36).slice(2, 10)}.tmp`);
  const unchanged = async () => expected === undefined || stampOf(await statIfPresent(target)) === expected;

  try {
    const faithful = await writeCopy(temporary, bytes, stats && { path: target, stats }, mode);
    if (!(await unchanged())) return false;

    // A rename would part the file from its other names, its owner or its attributes.
    const renamed = faithful && (stats?.nlink ?? 1) <= 1 && (await moveOver(temporary, target));
    if (!renamed) await overwrite(target, bytes);
    await removeLeftovers(folder, prefix);
    return true;
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    if (firstMade) await removeEmptyFolders(folder, firstMade);
    throw error;
  } finally {
    await rm(temporary, { force: true }).catch(() => {});
  }
}

interface Original {
  path: string;
  stats: Stats;
}

/** Says whether the copy could be made just like the original, and so can take its place. */
async function writeCopy(
  path: string,
  bytes: Uint8Array,
  original: Original | undefined,
  mode: number,
): Promise<boolean> {
  let file: FileHandle;
  try {
    file = await open(path, "wx", original ? 0o600 : mode);
  } catch (error) {
    // The folder is closed to us, though the file is not.
    if (original && ["EACCES", "EPERM", "EROFS"].includes(errnoOf(error) ?? "")) return false;
    throw error;
  }

  try {
    await file.writeFile(bytes);
    const faithful = !original || (await makeLike(file, path, original));
    await file.sync();
    return faithful;
  } finally {
    await file.close();
  }
}

async function makeLike(file: FileHandle, path: string, original: Original): Promise<boolean> {
  const { uid, gid, mode } = original.stats;
  try {
    const made = await file.stat();
    if (made.uid !== uid || made.gid !== gid) await file.chown(uid, gid);
    if (!(await copyAttributes(original.path, path))) return false;
    // Last, since a change of owner clears the set-id bits.
    await file.chmod(mode & 0o7777);
    return true;
  } catch {
    return false;
  }
}

/** False for a file that cannot be replaced, only written: one that is mounted, or held open on Windows. */
async function moveOver(temporary: string, target: string): Promise<boolean> {
  for (let attempt = 1; ; attempt++) {
    try {
      await rename(temporary, target);
      return true;
    } catch (error) {
      if (!["EBUSY", "EXDEV", "EPERM", "EACCES"].includes(errnoOf(error) ?? "")) throw error;
      // Virus scanners hold a new file for a moment.
      if (process.platform !== "win32" || attempt === 5) return false;
      await sleep(attempt * 20);
    }
  }
}

/**
 * Writes in place. The file grows first, so a full disk shows before any old byte is touched.
 * Undo knows what a crash leaves of this order of writes; see `checkpoints/torn.ts`.
 */
async function overwrite(target: string, bytes: Uint8Array): Promise<void> {
  const file = await open(target, "r+");
  const put = async (source: Uint8Array, from: number, to: number) => {
    for (let at = from; at < to; ) at += (await file.write(source, at, to - at, at)).bytesWritten;
  };

  try {
    const old = await file.readFile();
    try {
      await put(bytes, old.length, bytes.length);
      await put(bytes, 0, Math.min(old.length, bytes.length));
      await file.truncate(bytes.length);
      await file.sync();
    } catch (error) {
      await file.truncate(old.length);
      await put(old, 0, old.length);
      throw error;
    }
  } finally {
    await file.close();
  }
}

async function removeEmptyFolders(deepest: string, highest: string): Promise<void> {
  for (let folder = deepest; folder.length >= highest.length; folder = dirname(folder)) {
    await rmdir(folder).catch(() => {});
  }
}
