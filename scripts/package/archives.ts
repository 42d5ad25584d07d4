import { createWriteStream, statSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { create } from "tar";
import { ZipFile } from "yazl";

/** Files of a folder, to be stored below `root`. */
export interface Contents {
  folder: string;
  /** Relative to the folder, with forward slashes. */
  files: string[];
  root: string;
  /** The file that can be run. Windows has no such mode to read. */
  program?: string;
}

/** The time that npm gives every file. With it, the same files always make the same bytes. */
const FIXED_TIME = new Date("1985-10-26T08:15:00Z");

const modeOf = (file: string, { program }: Contents): number => (file === program ? 0o755 : 0o644);

export async function writeTarGz(path: string, contents: Contents): Promise<void> {
  const { folder, files, root } = contents;
  // The library takes each mode from this cache. One link each, or it would store a hard link for a file.
  const statCache = new Map(
    files.map((file) => {
      const stats = statSync(join(folder, file));
      return [
        join(folder, file),
        Object.assign(stats, { mode: 0o100000 | modeOf(file, contents), nlink: 1 }),
      ];
    }),
  );
  const tar = create(
    { cwd: folder, prefix: root, portable: true, strict: true, mtime: FIXED_TIME, statCache },
    files,
  );
  await pipeline(tar, createGzip({ chunkSize: 1 << 20 }), createWriteStream(path));
}

export async function writeZip(path: string, contents: Contents): Promise<void> {
  const zip = new ZipFile();
  for (const file of contents.files) {
    const options = { mtime: FIXED_TIME, mode: 0o100000 | modeOf(file, contents) };
    zip.addFile(join(contents.folder, file), `${contents.root}/${file}`, options);
  }
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(path));
}
