import type { Stats } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { errnoOf } from "../errors.ts";
import { decodeFile } from "./text/decode.ts";
import { detectEncoding, isBinary } from "./text/detect.ts";
import type { Encoding } from "./text/encoding.ts";

/** The largest file that is held in memory, and so the largest that can be edited. */
export const MAX_TEXT_BYTES = 16 * 1024 * 1024;

export interface TextFile {
  type: "text";
  text: string;
  bytes: Uint8Array;
  encoding: Encoding;
  stamp: string;
  /** The text is the editor's, which has unsaved changes. `bytes` are then made from it, not read. */
  unsaved?: { savedAs: Encoding };
}

export type Loaded =
  | TextFile
  | { type: "huge" | "binary"; size: number; stamp: string }
  | { type: "missing" | "folder" | "special" };

export async function loadText(
  path: string,
  signal?: AbortSignal,
  limit = MAX_TEXT_BYTES,
  detect = detectEncoding,
): Promise<Loaded> {
  const stats = await statIfPresent(path);
  if (!stats) return { type: "missing" };
  // Opening a pipe or a device could wait for ever.
  if (!stats.isFile()) return { type: stats.isDirectory() ? "folder" : "special" };

  const stamp = stampOf(stats);
  if (stats.size > limit) return { type: "huge", size: stats.size, stamp };

  const bytes = await readFile(path, { signal });
  if (isBinary(bytes)) return { type: "binary", size: bytes.length, stamp };

  const encoding = detect(bytes);
  return { type: "text", text: decodeFile(bytes, encoding), bytes, encoding, stamp };
}

export async function statIfPresent(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if (errnoOf(error) === "ENOENT" || errnoOf(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

/** Differs whenever the file has been written to, and costs no reading. Empty for a missing file. */
export function stampOf(stats: Stats | undefined): string {
  return stats ? `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}` : "";
}

export function formatSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${["bytes", "KB", "MB", "GB"][power]}`;
}
