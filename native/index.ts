import { toNamespacedPath } from "node:path";
import { type Job, loadAddon, runJob } from "./addon.ts";

/** Rows of a name and some numbers. See binding/index.cpp. */
interface Table {
  names: string;
  numbers: Float64Array;
}

interface Engine {
  enter(entered: string, left: string): Job<Table>;
  changes(): Job<Table>;
  want(paths: string, stampsAndSizes: Float64Array, unwanted: string): Job<Table>;
  supply(path: string, text: string): Job<Table>;
  step(): Job<Table>;
  search(query: string, limit: number): Job<Table>;
  files(): Job<Table>;
  chunks(path: string): Job<Table>;
  definitions(path?: string): Job<Table>;
  close(): Job<Table>;
}

interface IndexAddon {
  openIndex(root: string, store: string, mostWatches: number): Engine;
  hashChunk(text: string): number;
  indexFormat: number;
  largestIndexedFile: number;
}

const ENTRY_TYPES = ["file", "folder", "link"] as const;
const DEFINITION_KINDS = { 3: "variable", 4: "function", 5: "type" } as const;

export interface FolderEntry {
  name: string;
  type: (typeof ENTRY_TYPES)[number];
  /** Of a file, changes with its contents. Of a folder, changes when another takes its place. */
  stamp: number;
  size: number;
}

export interface Listing {
  folder: string;
  entries: FolderEntry[];
}

export interface Progress {
  files: number;
  pending: number;
  bytesOnDisk: number;
  /** Files that are not UTF-8. They stay pending until their text is supplied. */
  undecoded: string[];
}

/** Lines count from 1, and include the last. */
export interface Hit {
  path: string;
  startLine: number;
  endLine: number;
  score: number;
}

export interface Chunk {
  startLine: number;
  endLine: number;
  /** Of the chunk's text, in 53 bits. */
  hash: number;
}

export interface Definition {
  name: string;
  kind: (typeof DEFINITION_KINDS)[keyof typeof DEFINITION_KINDS];
  path: string;
  line: number;
}

export function indexConstants(): { format: number; largestFile: number } {
  const { indexFormat, largestIndexedFile } = loadAddon<IndexAddon>();
  return { format: indexFormat, largestFile: largestIndexedFile };
}

/** The `hash` of a chunk with this text, line ends included. */
export function hashChunk(text: string): number {
  return loadAddon<IndexAddon>().hashChunk(text);
}

/**
 * The inverted index of one root, and the watch on its folders. Paths start at the root, which is "", and have
 * `/` between names. All work is done off the event loop.
 */
export class NativeIndex {
  private readonly engine: Engine;
  private last: Promise<unknown> = Promise.resolve();

  constructor(root: string, store: string, mostWatches: number) {
    const addon = loadAddon<IndexAddon>();
    this.engine = addon.openIndex(toNamespacedPath(root), toNamespacedPath(store), mostWatches);
  }

  /** Stops following `left`. Lists `entered`, and follows them from now on. */
  async enter(entered: string[], left: string[]): Promise<Listing[]> {
    return listingsOf(await this.run(() => this.engine.enter(joined(entered), joined(left))));
  }

  /** The followed folders that are not as they were last listed. */
  async changes(): Promise<Listing[]> {
    return listingsOf(await this.run(() => this.engine.changes()));
  }

  /** The first call must name all files: what the store holds of any others is dropped. */
  async want(files: ReadonlyMap<string, FolderEntry>, unwanted: Iterable<string>): Promise<Progress> {
    const numbers = new Float64Array(files.size * 2);
    let at = 0;
    for (const { stamp, size } of files.values()) {
      numbers[at++] = stamp;
      numbers[at++] = size;
    }
    return progressOf(
      await this.run(() => this.engine.want(joined(files.keys()), numbers, joined(unwanted))),
    );
  }

  /** Empty text leaves the file out. */
  async supply(path: string, text: string): Promise<void> {
    await this.run(() => this.engine.supply(path, text));
  }

  /** Builds some of what is pending. */
  async step(signal: AbortSignal): Promise<Progress> {
    return progressOf(await this.run(() => this.engine.step(), signal));
  }

  async search(query: string, limit: number): Promise<Hit[]> {
    const table = await this.run(() => this.engine.search(query, limit));
    return [...rowsOf(table, 3)].map(([path, startLine, endLine, score]) => ({
      path,
      startLine,
      endLine,
      score,
    }));
  }

  async files(): Promise<string[]> {
    return namesOf(await this.run(() => this.engine.files()));
  }

  async chunks(path: string): Promise<Chunk[]> {
    const table = await this.run(() => this.engine.chunks(path));
    return [...rowsOf(table, 3)].map(([, startLine, endLine, hash]) => ({ startLine, endLine, hash }));
  }

  /** Of one file, or of all. There may be a million, so each is made only as it is read. */
  async definitions(path?: string): Promise<Iterable<Definition>> {
    const table = await this.run(() => this.engine.definitions(path));
    return { [Symbol.iterator]: () => definitionsOf(table) };
  }

  async close(): Promise<void> {
    await this.run(() => this.engine.close());
  }

  /** One at a time: a job that waited for the engine's lock would hold a thread of the runtime's pool. */
  private run(start: () => Job<Table>, signal?: AbortSignal): Promise<Table> {
    const result = this.last.then(() => runJob(start, signal));
    this.last = result.then(forget, forget);
    return result;
  }
}

function forget(): void {}

function joined(names: Iterable<string>): string {
  return [...names, ""].join("\0");
}

function namesOf({ names }: Table): string[] {
  return names.split("\0").slice(0, -1);
}

function* rowsOf({ names, numbers }: Table, width: number): Generator<[string, number, number, number]> {
  for (let start = 0, at = 0; start < names.length; at += width) {
    const end = names.indexOf("\0", start);
    yield [names.slice(start, end), numbers[at] ?? 0, numbers[at + 1] ?? 0, numbers[at + 2] ?? 0];
    start = end + 1;
  }
}

function listingsOf(table: Table): Listing[] {
  const listings: Listing[] = [];
  let entries: FolderEntry[] = [];
  let left = 0;
  for (const [name, countOrType, stamp, size] of rowsOf(table, 3)) {
    if (left-- > 0) {
      entries.push({ name, type: ENTRY_TYPES[countOrType] ?? "link", stamp, size });
    } else {
      entries = [];
      left = countOrType;
      listings.push({ folder: name, entries });
    }
  }
  return listings;
}

function progressOf(table: Table): Progress {
  const [files = 0, pending = 0, bytesOnDisk = 0] = table.numbers;
  return { files, pending, bytesOnDisk, undecoded: namesOf(table) };
}

function* definitionsOf(table: Table): Generator<Definition> {
  let path = "";
  for (const [name, line, kind] of rowsOf(table, 2)) {
    if (line === 0) path = name;
    else yield { name, kind: DEFINITION_KINDS[kind as keyof typeof DEFINITION_KINDS], path, line };
  }
}
