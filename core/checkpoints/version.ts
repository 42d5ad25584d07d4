import type { Stats } from "node:fs";
import { lstat, readFile, readlink, realpath } from "node:fs/promises";
import { dirname } from "node:path";
import { errnoOf } from "../errors.ts";
import { stampOf } from "../workspace/text-file.ts";

/** Twice what a tool may edit, so that only a command can change a file that is too large. */
export const MAX_FILE_BYTES = 32 * 1024 * 1024;

export interface FileVersion {
  type: "file";
  mode: number;
  /** Of the bytes on disk, made as git names a blob. */
  hash: string;
  /** Git has the content: under `hash`, or else under this name. */
  git?: true | string;
}

/** What is at a path at one moment. `null` is nothing. A stored format. */
export type Version =
  | FileVersion
  | { type: "link"; target: string }
  | { type: "folder"; mode: number }
  /** Too large, unreadable, or no regular file. All that is known is whether it changed. */
  | { type: "uncopied"; stamp: string }
  | null;

export interface Change {
  /** Absolute, with no link among its folders. */
  path: string;
  before: Version;
  after: Version;
}

export interface Found {
  version: Version;
  bytes?: Uint8Array;
  /** For the write path, which refuses to replace a file that has changed since. */
  stamp: string;
}

export function hashOf(bytes: Uint8Array, algorithm: "sha1" | "sha256" = "sha1"): string {
  return new Bun.CryptoHasher(algorithm).update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

export function fileVersion(bytes: Uint8Array, mode: number): FileVersion {
  return { type: "file", mode: mode & 0o7777, hash: hashOf(bytes) };
}

export function isSame(a: Version, b: Version): boolean {
  return identity(a) === identity(b);
}

function identity(version: Version): string {
  switch (version?.type) {
    case undefined:
      return "";
    case "file":
      return `file ${version.mode} ${version.hash}`;
    case "link":
      return `link ${version.target}`;
    case "folder":
      return `folder ${version.mode}`;
    case "uncopied":
      return `uncopied ${version.stamp}`;
  }
}

export async function lstatIfPresent(path: string): Promise<Stats | undefined> {
  try {
    return await lstat(path);
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ELOOP"].includes(errnoOf(error) ?? "")) return undefined;
    throw error;
  }
}

/** Reads what is at `path`. `admits` decides by its size whether a file is read. */
export async function readVersion(path: string, admits = (_size: number) => true): Promise<Found> {
  let stamp = "";
  try {
    const stats = await lstatIfPresent(path);
    if (!stats) return { version: null, stamp };

    stamp = stampOf(stats);
    if (stats.isDirectory()) return { version: { type: "folder", mode: stats.mode & 0o7777 }, stamp };
    if (stats.isSymbolicLink()) return { version: { type: "link", target: await readlink(path) }, stamp };
    if (stats.isFile() && stats.size <= MAX_FILE_BYTES && admits(stats.size)) {
      const bytes = await readFile(path);
      return { version: fileVersion(bytes, stats.mode), bytes, stamp };
    }
  } catch (error) {
    if (errnoOf(error) === "ENOENT") return { version: null, stamp: "" };
  }
  return { version: { type: "uncopied", stamp }, stamp };
}

/** Like `readVersion`, but what is reached only through a link, or in another letter case, is not there. */
export async function readExactly(path: string): Promise<Found> {
  const found = await readVersion(path);
  if (!found.version) return found;
  const exact = await isRealPath(found.version.type === "link" ? dirname(path) : path);
  return exact ? found : { version: null, stamp: "" };
}

async function isRealPath(path: string): Promise<boolean> {
  return (await realpath(path).catch(() => path)).normalize() === path.normalize();
}

export function isInsideGit(path: string): boolean {
  return /(^|[\\/])\.git([\\/]|$)/i.test(path);
}
