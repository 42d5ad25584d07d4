import { quickStat } from "./quick-stat.ts";
import { loadText, stampOf } from "./text-file.ts";

/** The first and last line, counted from 1. */
export type LineRange = [first: number, last: number];

/** What the model has seen of a file. */
export interface SeenFile {
  version: 1;
  path: string;
  /** The stamp of the file on disk when it was last checked. */
  stamp: string;
  /** Of the text that the model knows. Empty if it knows no version of the file as a whole. */
  hash: string;
  /** The lines that it has read, unless it has read them all. */
  read?: LineRange[];
  /** The file has changed since, and the model has been told. */
  told?: true;
}

/** By absolute path. Plain JSON. */
export type SeenFiles = Record<string, Omit<SeenFile, "path">>;

/** Each step checks the files seen last, and a few of the others in turn. */
const RECENT_CHECKS = 16;
const OLDER_CHECKS = 8;
/** After a pause, in which the user had time to edit, it checks them all. */
const FULL_CHECK_AFTER_MS = 1000;
const MAX_CHECKS = 500;

export function hashOf(text: string): string {
  return `${text.length}:${Bun.hash(text).toString(36)}`;
}

export class SeenLog {
  /** In the order in which they were last seen. */
  readonly #files = new Map<string, SeenFile>();
  readonly #fresh = new Set<string>();
  #nextOlder = 0;
  #checkedAt = Number.NEGATIVE_INFINITY;

  constructor(stored: SeenFiles) {
    for (const [path, file] of Object.entries(stored)) if (file.version === 1) this.#put({ ...file, path });
  }

  get(path: string): SeenFile | undefined {
    return this.#files.get(path);
  }

  record(file: Omit<SeenFile, "version">): void {
    this.#put({ version: 1, ...file });
    this.#fresh.add(file.path);
  }

  /** Adds lines to those already read of the same text. */
  recordRead(file: Pick<SeenFile, "path" | "stamp" | "hash">, ranges: LineRange[], totalLines: number): void {
    const known = this.get(file.path);
    const earlier: LineRange[] = known?.hash === file.hash ? (known.read ?? [[1, totalLines]]) : [];
    const read = merged([...earlier, ...ranges]);
    const whole = totalLines === 0 || (read[0]?.[0] === 1 && read[0][1] >= totalLines);
    this.record(whole ? file : { ...file, read });
  }

  forgetAllBut(kept: ReadonlySet<string>): void {
    for (const file of [...this.#files.values()]) {
      if (kept.has(file.path) || file.read?.length === 0) continue;
      this.#files.set(file.path, { ...file, read: [] });
      this.#fresh.add(file.path);
    }
  }

  recentPaths(): string[] {
    return [...this.#files.keys()].slice(-RECENT_CHECKS).reverse();
  }

  take(): SeenFiles {
    const files = [...this.#fresh].flatMap((path) => this.get(path) ?? []);
    this.#fresh.clear();
    return Object.fromEntries(files.map(({ path, ...file }) => [path, file]));
  }

  async changed(): Promise<string[]> {
    const older = [...this.#files.values()];
    const recent = older.splice(-RECENT_CHECKS);
    const rested = performance.now() - this.#checkedAt > FULL_CHECK_AFTER_MS;
    if (rested || this.#nextOlder >= older.length) this.#nextOlder = 0;
    const due = [
      ...(rested ? older : older.slice(this.#nextOlder, this.#nextOlder + OLDER_CHECKS)),
      ...recent,
    ];
    this.#nextOlder += OLDER_CHECKS;
    this.#checkedAt = performance.now();

    const touched = due
      .slice(-MAX_CHECKS)
      .filter((file) => !file.told && stampOf(quickStat(file.path)) !== file.stamp);
    // A file that cannot be checked now is checked again when it is read or edited.
    const changed = await Promise.all(touched.map((file) => this.#check(file).catch(() => false)));
    return touched.filter((_, index) => changed[index]).map(({ path }) => path);
  }

  async #check(file: SeenFile): Promise<boolean> {
    const stamp = stampOf(quickStat(file.path));
    const now = await loadText(file.path);
    if (this.get(file.path) !== file) return false;

    const same = now.type === "text" && hashOf(now.text) === file.hash;
    this.#files.set(file.path, same ? { ...file, stamp } : { ...file, stamp, told: true });
    this.#fresh.add(file.path);
    return !same;
  }

  #put(file: SeenFile): void {
    this.#files.delete(file.path);
    this.#files.set(file.path, file);
  }
}

function merged(ranges: LineRange[]): LineRange[] {
  const result: LineRange[] = [];
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const previous = result.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else result.push([first, last]);
  }
  return result;
}
