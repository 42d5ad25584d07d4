import { createWriteStream, readFileSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { create, WriteEntry } from "tar";
import { ZipFile } from "yazl";

export interface Contents {
  /** The folder in the archive that holds all its files. */
  root: string;
  /** By its name: a file's text, or where to read it. */
  files: Record<string, string | { from: string }>;
  /** The one file that can be run. Modes are not read from the disk, as Windows has none. */
  program?: string;
}

/** The time that npm gives every file. With it, the same files always make the same bytes. */
const mtime = new Date("1985-10-26T08:15:00Z");
const REGULAR_FILE = 0o100000;

/** Writes a zip file if the path ends in .zip, and else a gzipped tar file. */
export async function writeArchive(path: string, { root, files, program }: Contents): Promise<void> {
  const entries = Object.entries(files).map(([name, source]) => ({
    path: `${root}/${name}`,
    mode: name === program ? 0o755 : 0o644,
    bytes: typeof source === "string" ? Buffer.from(source) : readFileSync(source.from),
  }));

  if (path.endsWith(".zip")) {
    const zip = new ZipFile();
    for (const { path, mode, bytes } of entries)
      zip.addBuffer(bytes, path, { mtime, mode: REGULAR_FILE | mode });
    zip.end();
    await pipeline(zip.outputStream, createWriteStream(path));
  } else {
    const tarEntries = entries.map(({ path, mode, bytes }) => new WriteEntry({ path, mode, mtime }, bytes));
    await create({ file: path, gzip: true, portable: true, strict: true }, tarEntries);
  }
}
