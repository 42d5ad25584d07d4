import { realpath } from "node:fs/promises";
import { dirname } from "node:path";
import { messageOf } from "../errors.ts";
import { realTarget } from "../workspace/atomic-write.ts";
import type { FileWrite } from "../workspace/task-files.ts";
import { formatSize } from "../workspace/text-file.ts";
import { displayPath, type Workspace } from "../workspace/workspace.ts";
import { withoutOthers } from "./attribution.ts";
import { listed } from "./listed.ts";
import { sparingMovedIn } from "./moved-in.ts";
import { namedFiles } from "./named-files.ts";
import { forgetTask, prune } from "./prune.ts";
import { rescueFromGit } from "./rescue.ts";
import { SCAN_LIMITS } from "./scan.ts";
import { Scanner } from "./scanner.ts";
import { changesBetween, type Snapshot, uncopiedIn } from "./snapshot.ts";
import { CheckpointStore, type NewStep } from "./store.ts";
import {
  type Change,
  fileVersion,
  isInsideGit,
  isSame,
  lstatIfPresent,
  MAX_FILE_BYTES,
  readVersion,
  type Version,
} from "./version.ts";

export interface StepContext extends Pick<NewStep, "taskId" | "turnId" | "seq" | "label"> {
  workspace: Workspace;
  warn(text: string): void;
}

/** The files as they were before a command. */
interface Start {
  roots: string[];
  /** One for each root. */
  before: Snapshot[];
  named: Map<string, Version>;
  time: number;
}

/** Writes down what each step changes. One for each core. */
export class Recorder {
  private readonly scanner: Scanner;
  /** What each task has been warned of, so that it is said once. */
  private readonly warned = new Set<string>();

  readonly store: CheckpointStore;

  constructor(...source: ConstructorParameters<typeof CheckpointStore>) {
    this.store = new CheckpointStore(...source);
    this.scanner = new Scanner(this.store);
  }

  forget(taskId: string): void {
    forgetTask(this.store, taskId);
  }

  /** Stores both sides before the write, so that a crash cannot leave an edit with no way back. */
  async aroundEdit(context: StepContext, edit: FileWrite, write: () => Promise<boolean>): Promise<boolean> {
    const { store } = this;
    const { path } = edit;
    if (isInsideGit(path)) {
      context.warn(`${displayPath(context.workspace, path)} is inside .git, so this edit cannot be undone.`);
      return write();
    }

    const step = await this.begin(context, edit.unsaved ? "buffer" : "edit");
    let written = false;
    try {
      const umask = process.umask();
      const mode = (await lstatIfPresent(path))?.mode ?? 0o666 & ~umask;
      const before = edit.before ? await this.keep(edit.before, mode) : null;
      store.addChange(step, { path, before, after: await this.keep(edit.after, mode) });
      for (let folder = dirname(path); !before && !(await lstatIfPresent(folder)); folder = dirname(folder)) {
        store.addChange(step, {
          path: folder,
          before: null,
          after: { type: "folder", mode: 0o777 & ~umask },
        });
      }
      written = await write();
      return written;
    } finally {
      this.end(context, step, written);
    }
  }

  /** Counts what `run` does to a file as part of the turn's last edit of it. */
  async amendEdit<Result>(context: StepContext, given: string, run: () => Promise<Result>): Promise<Result> {
    const { store } = this;
    const path = await realTarget(given);
    const edit = store.lastEditOf(context, path);
    if (edit === undefined) return run();

    // While it is open, the copies are not swept away and the user's saves are noted.
    const step = await this.begin(context, "command");
    try {
      const before = await this.read(path);
      try {
        return await run();
      } finally {
        const seen = { path, before, after: await this.read(path) };
        for (const change of withoutOthers([seen], store.stepsAfter(step))) store.addChange(edit, change);
      }
    } finally {
      this.end(context, step, false);
    }
  }

  /** For a step that may change any file. `text` is its command, if it has one. */
  async aroundCommand<Result>(
    context: StepContext,
    text: string,
    signal: AbortSignal,
    run: () => Promise<Result>,
  ): Promise<Result> {
    const step = await this.begin(context, "command");
    let changed = false;
    try {
      const start = await this.startOf(context, text, signal);
      try {
        return await run();
      } finally {
        // With no signal: what a cancelled command did must be undoable too.
        changed = await this.record(context, step, start).catch((error) => {
          context.warn(
            `What this step changed could not be recorded, and cannot be undone. ${messageOf(error)}`,
          );
          return false;
        });
      }
    } finally {
      this.end(context, step, changed);
    }
  }

  /** Scans ahead of a command that waits for approval, so that the user hears of large files before deciding. */
  async prepare(context: StepContext, text: string, signal: AbortSignal): Promise<void> {
    const step = await this.begin(context, "command");
    try {
      await this.startOf(context, text, signal);
    } finally {
      this.store.discard(step);
    }
  }

  /** The user saved a file. That matters only to a command that is running, in this core or another. */
  async noteSave(given: string): Promise<void> {
    if (!this.store.running().includes("command")) return;
    const path = await realTarget(given);
    const step = this.store.begin({ taskId: "", root: "", turnId: "", seq: 0, kind: "save", label: "" });
    try {
      this.store.addChange(step, { path, before: null, after: await this.read(path) });
    } finally {
      this.store.end(step);
    }
  }

  private async begin(context: StepContext, kind: NewStep["kind"]): Promise<number> {
    return this.store.begin({ ...context, root: await realTarget(context.workspace.root), kind });
  }

  private end(context: StepContext, step: number, changed: boolean): void {
    try {
      if (changed) this.store.end(step);
      else this.store.discard(step);
      prune(this.store);
    } catch (error) {
      // The step itself is over, and its result must not be lost to this.
      context.warn(messageOf(error));
    }
  }

  private async startOf(context: StepContext, text: string, signal: AbortSignal): Promise<Start> {
    const time = Date.now();
    const roots = await realRoots(context.workspace);
    const before = await this.scanAll(context, roots, signal);
    const named = await this.readNamed(await namedFiles(text, context.workspace, roots, before));
    const uncopied = [...named].filter(([, version]) => version?.type === "uncopied").map(([path]) => path);
    signal.throwIfAborted();
    this.warnOfUncopied(context, [...before.flatMap(uncopiedIn), ...uncopied]);
    return { roots, before, named, time };
  }

  private async record(
    context: StepContext,
    step: number,
    { roots, before, named, time }: Start,
  ): Promise<boolean> {
    const { store } = this;
    const after = await this.scanAll(context, roots);
    const seen = new Map<string, Change>();
    for (const [at, old] of before.entries()) {
      for (const change of changesBetween(old, after[at] ?? old)) seen.set(change.path, change);
    }
    for (const [path, was] of named) {
      const is = seen.has(path) ? was : await this.read(path);
      if (!isSame(was, is) && is?.type !== "folder") seen.set(path, { path, before: was, after: is });
    }

    const changes = await sparingMovedIn(withoutOthers([...seen.values()], store.stepsAfter(step)), time);
    store.transaction(() => {
      for (const change of changes) store.addChange(step, change);
    });
    const lost = await rescueFromGit(store, changes);
    if (lost.length > 0) {
      const names = listed(context.workspace, lost);
      context.warn(
        `Only git had a copy of these, and it has none now, so this step cannot be undone for: ${names}`,
      );
    }
    return changes.length > 0;
  }

  private async scanAll(context: StepContext, roots: string[], signal?: AbortSignal): Promise<Snapshot[]> {
    const snapshots: Snapshot[] = [];
    for (const root of roots) {
      const { folders, isPartial } = await this.scanner.update(root, context.taskId, signal);
      if (isPartial && this.isNews(context, root)) {
        context.warn(
          `${root} holds over ${SCAN_LIMITS.entries} files, so what commands do in its deepest folders ` +
            "cannot be undone. Work in a smaller folder, or list generated ones in .gitignore.",
        );
      }
      snapshots.push(folders);
    }
    return snapshots;
  }

  private warnOfUncopied(context: StepContext, paths: string[]): void {
    const news = paths.filter((path) => this.isNews(context, path));
    if (news.length === 0) return;
    context.warn(
      `Too large to checkpoint, or unreadable, so changes to them cannot be undone: ${listed(context.workspace, news)}. ` +
        `The limits are ${formatSize(MAX_FILE_BYTES)} a file and ${formatSize(SCAN_LIMITS.copied)} at a time.`,
    );
  }

  private isNews({ taskId }: StepContext, path: string): boolean {
    const key = `${taskId} ${path}`;
    return !this.warned.has(key) && Boolean(this.warned.add(key));
  }

  private async readNamed(paths: string[]): Promise<Map<string, Version>> {
    const named = new Map<string, Version>();
    for (const path of paths) {
      const version = await this.read(path);
      if (version?.type !== "folder") named.set(path, version);
    }
    return named;
  }

  private async read(path: string): Promise<Version> {
    const { version, bytes } = await readVersion(path);
    if (bytes && version?.type === "file") await this.store.putBlob(version.hash, bytes);
    return version;
  }

  private async keep(bytes: Uint8Array, mode: number): Promise<Version> {
    const version = fileVersion(bytes, mode);
    await this.store.putBlob(version.hash, bytes);
    return version;
  }
}

async function realRoots({ roots }: Workspace): Promise<string[]> {
  const real = await Promise.all(roots.map((root) => realpath(root).catch(() => [])));
  return [...new Set(real.flat())];
}
