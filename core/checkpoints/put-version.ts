import { chmod, mkdir, rename, rm, rmdir, symlink, unlink } from "node:fs/promises";
import { dirname, join } from "node:path";
import { errnoOf } from "../errors.ts";
import { randomId } from "../random-id.ts";
import { realTarget, updateFile } from "../workspace/atomic-write.ts";
import { decodeText } from "../workspace/text/decode.ts";
import type { Current, Files } from "./take-out.ts";
import { type FileVersion, isSame, readExactly, type Version } from "./version.ts";

export interface Put {
  path: string;
  current: Omit<Current, "bytes">;
  wanted: Version;
}

/**
 * Gives a path the wanted version, as a change of the open step. What it replaces is stored first. Says no,
 * having changed nothing, if the path is not as it was planned for, or is a folder with something left in it.
 */
export async function putVersion(files: Files, step: number, put: Put): Promise<boolean> {
  const { store } = files.contents;
  const { path, current, wanted } = put;
  const bytes = wanted?.type === "file" ? await files.contents.read(path, wanted) : undefined;
  if (wanted?.type === "file" && !bytes) return false;

  const now = current.unsaved === undefined ? await readExactly(path) : undefined;
  if (now && !isSame(now.version, current.version)) return false;
  // A link has taken the place of a folder on the way, and the write would land somewhere else.
  if (now && (await realTarget(dirname(path))).normalize() !== dirname(path).normalize()) return false;

  if (current.version?.type === "file") {
    const old = now?.bytes ?? (await files.contents.read(path, current.version));
    if (!old) return false;
    await store.putBlob(current.version.hash, old);
  }
  if (wanted?.type === "file" && bytes) await store.putBlob(wanted.hash, bytes);
  const change = store.addChange(step, { path, before: current.version, after: wanted });

  let done = false;
  try {
    if (current.unsaved !== undefined) {
      const { editor, shown, signal } = files;
      done =
        bytes !== undefined &&
        (await editor.replaceText(shown(path), current.unsaved, decodeText(bytes), signal));
    } else done = await putOnDisk(put, bytes, now?.stamp ?? "");
    return done;
  } finally {
    if (!done) store.removeChange(change);
  }
}

async function putOnDisk(
  { path, current, wanted }: Put,
  bytes: Uint8Array | undefined,
  stamp: string,
): Promise<boolean> {
  const old = current.version;
  const makesWay = old && old.type !== wanted?.type && !(old.type === "file" && wanted?.type === "link");
  if (makesWay && !(await remove(path, old))) return false;

  if (wanted?.type === "file" && bytes)
    return putFile(path, old?.type === "file" ? old : undefined, wanted, bytes, stamp);
  if (wanted?.type === "link") await putLink(path, wanted.target);
  if (wanted?.type === "folder") {
    await mkdir(path, { recursive: true });
    await chmod(path, wanted.mode);
  }
  return true;
}

async function remove(path: string, version: NonNullable<Version>): Promise<boolean> {
  try {
    await (version.type === "folder" ? rmdir(path) : unlink(path));
    return true;
  } catch (error) {
    if (["ENOTEMPTY", "EEXIST"].includes(errnoOf(error) ?? "")) return false;
    throw error;
  }
}

async function putFile(
  path: string,
  old: FileVersion | undefined,
  wanted: FileVersion,
  bytes: Uint8Array,
  stamp: string,
): Promise<boolean> {
  if (old?.hash === wanted.hash) {
    await chmod(path, wanted.mode);
    return true;
  }

  const locked = old !== undefined && (old.mode & 0o200) === 0;
  let written = false;
  try {
    if (locked) await chmod(path, old.mode | 0o200);
    const expected = old ? (locked ? undefined : stamp) : "";
    written = await updateFile(path, (write) => write(bytes, expected, wanted.mode));
    return written;
  } finally {
    if (written && (locked || old?.mode !== wanted.mode)) await chmod(path, wanted.mode);
    else if (locked) await chmod(path, old.mode);
  }
}

async function putLink(path: string, target: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const temporary = join(dirname(path), `.axle-${randomId()}.tmp`);
  try {
    await symlink(target, temporary);
    await rename(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}
