import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { type FolderEntry, indexConstants, type Listing, type NativeIndex } from "../../native/index.ts";
import { type Admitter, type FolderRules, ruleFilesIn } from "./admission.ts";

export interface Limits {
  files: number;
  bytes: number;
  folders: number;
  /** Folders past this are looked at before each search, in place of being watched. */
  watches: number;
}

export interface Changes {
  /** New or changed. */
  files: Map<string, FolderEntry>;
  removed: Set<string>;
}

interface Folder {
  rules: FolderRules;
  ruleFiles: string;
  admitted: Map<string, FolderEntry>;
}

const FOLDERS_AT_ONCE = 256;
const SLICE_MS = 4;

const below = (folder: string, name: string): string => (folder === "" ? name : `${folder}/${name}`);
const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));

/** Knows which files below a root belong in the index. It goes level by level, so a limit cuts off the deepest. */
export class Walker {
  /** Whether something was left out because of a limit. */
  isLimited = false;
  private readonly largestFile = indexConstants().largestFile;
  private readonly folders = new Map<string, Folder>();
  private admission: Admitter;
  private readonly used = { files: 0, bytes: 0, folders: 0 };
  private sliceEnd = 0;

  // Work that is left. It is kept here so that a walk can stop and go on later.
  private listings: Listing[] = [];
  private readonly toEnter = new Set([""]);
  private toLeave: string[] = [];
  private changes: Changes = { files: new Map(), removed: new Set() };

  constructor(
    private readonly native: NativeIndex,
    private readonly root: string,
    private readonly newAdmission: () => Admitter,
    private readonly limits: Limits,
  ) {
    this.admission = newAdmission();
  }

  get files(): number {
    return this.used.files;
  }

  /** What changed since the last walk that finished. `onward` is asked now and then, and may stop this one. */
  async walk(onward: () => boolean): Promise<Changes | undefined> {
    this.sliceEnd = performance.now() + SLICE_MS;
    if (await this.admission.isOutdated()) this.startOver();
    this.listings = this.listings.concat(await this.native.changes());

    for (;;) {
      await this.takeListings();
      if (this.toEnter.size === 0 && this.toLeave.length === 0) break;
      if (this.folders.size > 0 && !onward()) return undefined;

      const entered = [...this.toEnter].slice(0, FOLDERS_AT_ONCE);
      for (const folder of entered) this.toEnter.delete(folder);
      this.listings = await this.native.enter(entered, this.toLeave.splice(0));
    }

    const { changes } = this;
    this.changes = { files: new Map(), removed: new Set() };
    return changes;
  }

  private async takeListings(): Promise<void> {
    // Parents first, since they may drop their folders.
    const listings = this.listings.splice(0).sort((a, b) => a.folder.length - b.folder.length);
    const hasNewRules = ({ folder, entries }: Listing): boolean =>
      this.folders.has(folder) && this.folders.get(folder)?.ruleFiles !== ruleFilesIn(entries);
    if (listings.some(hasNewRules)) return this.startOver();

    try {
      for (const listing of listings) await this.take(listing);
    } catch (error) {
      this.startOver();
      throw error;
    }
  }

  /** The index keeps each file that comes back unchanged, so this costs a walk and no more. */
  private startOver(): void {
    this.dropFolder("");
    this.admission = this.newAdmission();
    this.isLimited = false;
    this.listings = [];
    this.toEnter.add("");
  }

  private async take({ folder: path, entries }: Listing): Promise<void> {
    const folder = this.folders.get(path) ?? (await this.open(path, entries));
    if (!folder) return;

    const before = folder.admitted;
    folder.admitted = new Map();
    for (const [at, entry] of entries.entries()) {
      if (at % 32 === 0 && performance.now() > this.sliceEnd) await this.breathe();
      const known = before.get(entry.name);
      before.delete(entry.name);
      if (known?.stamp === entry.stamp && known.type === entry.type) {
        folder.admitted.set(entry.name, known);
        continue;
      }

      if (known) this.drop(below(path, entry.name), known);
      const isWanted = entry.size <= this.largestFile && folder.rules.admits(entry);
      if (isWanted && this.add(below(path, entry.name), entry)) folder.admitted.set(entry.name, entry);
    }
    for (const gone of before.values()) this.drop(below(path, gone.name), gone);
  }

  /** Nothing for a listing that is out of date: its folder was dropped, or waits to be entered again. */
  private async open(path: string, entries: FolderEntry[]): Promise<Folder | undefined> {
    const parent = path === "" ? undefined : this.folders.get(parentOf(path));
    const entry = parent?.admitted.get(path.slice(path.lastIndexOf("/") + 1));
    if (this.toEnter.has(path) || (path !== "" && entry?.type !== "folder")) return undefined;

    const rules = await this.admission.rulesIn(join(this.root, path), entries, parent?.rules);
    const folder = { rules, ruleFiles: ruleFilesIn(entries), admitted: new Map() };
    this.folders.set(path, folder);
    return folder;
  }

  private add(path: string, entry: FolderEntry): boolean {
    const { used, limits } = this;
    const isFull = used.files >= limits.files || used.bytes + entry.size > limits.bytes;
    if (isFull || (entry.type === "folder" && used.folders >= limits.folders)) {
      this.isLimited = true;
      return false;
    }

    if (entry.type === "folder") {
      used.folders++;
      this.toEnter.add(path);
    } else {
      used.files++;
      used.bytes += entry.size;
      this.changes.removed.delete(path);
      this.changes.files.set(path, entry);
    }
    return true;
  }

  private drop(path: string, entry: FolderEntry): void {
    if (entry.type === "folder") {
      this.used.folders--;
      this.dropFolder(path);
    } else {
      this.used.files--;
      this.used.bytes -= entry.size;
      this.changes.files.delete(path);
      this.changes.removed.add(path);
    }
  }

  private dropFolder(path: string): void {
    for (const entry of this.folders.get(path)?.admitted.values() ?? [])
      this.drop(below(path, entry.name), entry);
    this.folders.delete(path);
    this.toEnter.delete(path);
    this.toLeave.push(path);
  }

  private async breathe(): Promise<void> {
    await setImmediate();
    this.sliceEnd = performance.now() + SLICE_MS;
  }
}
