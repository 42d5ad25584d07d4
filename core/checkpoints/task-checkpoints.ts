import type {
  Checkpoint,
  OnConflict,
  Restored,
  RestoredFile,
  Review,
} from "../../protocol/methods/checkpoints.ts";
import type { Task } from "../agent/task.ts";
import { UserError } from "../errors.ts";
import { randomId } from "../random-id.ts";
import { realTarget } from "../workspace/atomic-write.ts";
import { decodeText } from "../workspace/text/decode.ts";
import { isWithin, workspaceOf } from "../workspace/workspace.ts";
import { Contents } from "./contents.ts";
import { changesByPath, isRestore, lastRestore, lastTurn } from "./journal.ts";
import { prune } from "./prune.ts";
import { reportRestore } from "./report.ts";
import { applyRestore, describePlan, planRestore, type RestorePlan } from "./restore-files.ts";
import {
  type Comparison,
  compare,
  findHunk,
  piecesOf,
  readReview,
  revertHunk,
  reviewedPaths,
} from "./review.ts";
import type { CheckpointStore, Step } from "./store.ts";
import { type Files, shownPaths } from "./take-out.ts";

export interface RestoreOptions {
  preview: boolean;
  onConflict: OnConflict;
}

interface Range {
  from: number;
  to?: number;
}

interface Restore {
  kind: "restore" | "redo";
  label: string;
  covers: readonly Step[];
  plan: RestorePlan;
  /** The point that the conversation goes back to. */
  rewindTo?: number;
}

/** What a user can do with the checkpoints of one task. It lasts for one request. */
export class TaskCheckpoints implements Disposable {
  static async open(store: CheckpointStore, task: Task, signal: AbortSignal): Promise<TaskCheckpoints> {
    const workspace = workspaceOf(await Promise.all(task.workspace.roots.map(realTarget)));
    const shown = shownPaths(task.workspace, workspace);
    return new TaskCheckpoints(store, task, {
      contents: new Contents(store),
      editor: task.editor,
      workspace,
      shown,
      signal,
    });
  }

  private constructor(
    private readonly store: CheckpointStore,
    private readonly task: Task,
    private readonly files: Files,
  ) {}

  list(): { checkpoints: Checkpoint[]; changedFiles: number; canUndo: boolean; canRedo: boolean } {
    const steps = this.steps();
    const checkpoints = steps.map(
      (step): Checkpoint => ({
        id: step.seq,
        kind: isRestore(step) ? "restore" : step.kind === "command" ? "command" : "edit",
        label: step.label,
        files: reviewedPaths([step]).length,
        createdAt: step.createdAt,
      }),
    );
    const canRedo = steps.some(isRestore) && lastRestore(steps) !== undefined;
    return {
      checkpoints,
      changedFiles: reviewedPaths(steps).length,
      canUndo: lastTurn(steps).length > 0,
      canRedo,
    };
  }

  async restore(
    checkpoint: number,
    what: "files" | "conversation" | "both",
    options: RestoreOptions,
  ): Promise<Restored> {
    const { log } = this.task;
    const steps = this.steps();
    if (checkpoint > log.view.seq)
      throw new UserError("notFound", `This task has no checkpoint ${checkpoint}.`);
    if (what !== "conversation") this.refusePruned(checkpoint);

    if (
      what !== "files" &&
      !this.isMessage(checkpoint) &&
      !steps.some((step) => step.seq === checkpoint && isRestore(step))
    ) {
      throw new UserError(
        "usage",
        "The conversation can go back only to one of your messages, or to before a restore.",
      );
    }

    const covers = what === "conversation" ? [] : steps.filter(({ seq }) => seq >= checkpoint);
    const label = `Restored the ${what === "both" ? "files and the conversation" : what}`;
    const plan = await planRestore(this.files, covers, options.onConflict);
    return this.carryOut(
      { kind: "restore", label, covers, plan, rewindTo: what === "files" ? undefined : checkpoint },
      options,
    );
  }

  async undo(options: RestoreOptions): Promise<Restored> {
    const covers = lastTurn(this.steps());
    if (covers.length === 0)
      throw new UserError("notFound", "This task has no changes to files left to undo.");
    const plan = await planRestore(this.files, covers, options.onConflict);
    return this.carryOut({ kind: "restore", label: "Undid a turn", covers, plan }, options);
  }

  async redo(options: RestoreOptions): Promise<Restored> {
    const last = lastRestore(this.steps());
    if (!last) throw new UserError("notFound", "This task has no undo or restore to take back.");

    // Messages sent since would vanish, which nobody expects of a redo.
    const wentOn = this.task.log.read(100).items.some(({ id, type }) => id > last.seq && type !== "notice");
    const rewindTo = last.rewound && !wentOn ? last.seq : undefined;
    const plan = await planRestore(this.files, [last], options.onConflict);
    return this.carryOut(
      { kind: "redo", label: "Took back a restore", covers: [last], plan, rewindTo },
      options,
    );
  }

  review(range: Range): Promise<Review> {
    return readReview(
      this.files,
      this.stepsIn(range),
      range.to === undefined,
      this.store.keptHunks(this.task.id),
    );
  }

  async texts(path: string, range: Range): Promise<{ before: string | null; after: string | null }> {
    const comparison = await this.compare(path, range);
    if (!comparison) throw new UserError("notFound", `No change of this task is left in ${path}.`);
    if (!comparison.text) throw new UserError("usage", `${path} is not text, or is too large to show.`);
    const { before, after } = comparison.text;
    return { before: before && decodeText(before), after: after && decodeText(after) };
  }

  async keep(path: string | undefined, hunk: string | undefined): Promise<void> {
    const pieces: string[] = [];
    for (const [each, chain] of this.chains(path, { from: 0 })) {
      const comparison = await compare(this.files, each, chain, true);
      if (hunk !== undefined) pieces.push(findHunk(comparison, hunk).id);
      else if (comparison) pieces.push(...piecesOf(comparison));
    }
    this.store.keepHunks(this.task.id, pieces);
  }

  async revert(path: string, hunk: string | undefined, onConflict: OnConflict): Promise<Restored> {
    const comparison = await this.compare(path, { from: 0 });
    if (!comparison) throw new UserError("notFound", `No change of this task is left in ${path}.`);

    let plan: RestorePlan;
    if (hunk === undefined) {
      // Folders that were made for the file go with it, if that leaves them empty.
      const belongs = ({ path: other, before, after }: Step["changes"][number]) =>
        other === comparison.path ||
        (!comparison.before && !before && after?.type === "folder" && isWithin(other, comparison.path));
      const steps = this.steps().map((step) => ({ ...step, changes: step.changes.filter(belongs) }));
      plan = await planRestore(this.files, steps, onConflict);
    } else
      plan = { puts: [revertHunk(this.files, comparison, findHunk(comparison, hunk))], refused: new Map() };

    const label = hunk === undefined ? "Reverted a file" : "Reverted part of a file";
    return this.carryOut({ kind: "restore", label, covers: [], plan }, { preview: false, onConflict });
  }

  [Symbol.dispose](): void {
    this.files.contents[Symbol.dispose]();
  }

  private async carryOut(restore: Restore, { preview, onConflict }: RestoreOptions): Promise<Restored> {
    const { store, task, files } = this;
    const { kind, label, covers, plan, rewindTo } = restore;
    const rewound = rewindTo !== undefined;
    if (preview) return { files: describePlan(files, plan), conversation: rewound };

    // Until it ends it covers nothing, so after a crash the same restore can be run again to finish.
    const seq = task.log.view.seq + 1;
    const step = store.begin({
      taskId: task.id,
      root: files.workspace.root,
      turnId: randomId(),
      seq,
      kind,
      label,
    });
    let result: RestorePlan;
    try {
      result = await applyRestore(files, step, plan);
    } catch (error) {
      store.end(step);
      throw error;
    }
    const isOpen = ({ action }: RestoredFile) =>
      action === "failed" || (action === "conflict" && onConflict !== "keep");
    const left = [...result.refused].filter(([, file]) => isOpen(file)).map(([path]) => path);
    store.end(step, { covers: covers.map(({ id }) => id), left, rewound });

    const described = describePlan(files, result);
    if (rewound) task.rewind(rewindTo, !this.isMessage(rewindTo));
    // After a rewind the model has forgotten the steps since, so it hears only of what is left of them.
    const since = rewound ? changesByPath(this.steps().filter(({ seq }) => seq >= rewindTo)) : undefined;
    reportRestore(task, label, described, since && [...since.keys()].map(files.shown));
    prune(store);
    return { files: described, conversation: rewound };
  }

  private isMessage(id: number): boolean {
    const item = this.task.log.read(1, id + 1).items.at(-1);
    return item?.id === id && item.type === "user";
  }

  private steps(): Step[] {
    return this.store.stepsOf(this.task.id).filter((step) => step.changes.length > 0 || isRestore(step));
  }

  private stepsIn({ from, to = Number.POSITIVE_INFINITY }: Range): Step[] {
    if (to < from) throw new UserError("usage", 'The checkpoint "to" must not be earlier than "from".');
    if (from > 0) this.refusePruned(from);
    return this.steps().filter(({ seq }) => seq >= from && seq < to);
  }

  private chains(path: string | undefined, range: Range) {
    const all = reviewedPaths(this.stepsIn(range));
    return all.filter(([each]) => path === undefined || each === path || this.files.shown(each) === path);
  }

  private async compare(path: string, range: Range): Promise<Comparison | undefined> {
    // A tool that edits through a link names the link, while the journal has the file.
    const found = this.chains(path, range)[0] ?? this.chains(await realTarget(path), range)[0];
    return found && compare(this.files, ...found, range.to === undefined);
  }

  private refusePruned(checkpoint: number): void {
    if (checkpoint > this.store.prunedUpTo(this.task.id)) return;
    throw new UserError("notFound", "That checkpoint was dropped to save space. Choose a later one.");
  }
}
