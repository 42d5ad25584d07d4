import type { FileDiff } from "../../protocol/items.ts";
import type { ToolOutput } from "../tools/tool.ts";
import type { AfterEdits, EditNews, MayRead } from "./after-edits.ts";
import type { Intent } from "./edit/edit.ts";
import type { Editor } from "./editor.ts";
import { explainFileError } from "./file-errors.ts";
import { hashOf, type LineRange, type SeenFiles, SeenLog } from "./seen-files.ts";
import { utf8 } from "./text/encoding.ts";
import { type Loaded, loadText } from "./text-file.ts";
import { displayPath, type Workspace } from "./workspace.ts";

export type { SeenFiles } from "./seen-files.ts";

/** A change that has been worked out and not yet made. */
export interface FileChange {
  /** Absolute. */
  path: string;
  /** `undefined` for a new file. */
  before: string | undefined;
  after: string;
  diff: FileDiff;
  intent: Intent;
  /** Where the path led when the change was proposed, with links followed. */
  target: string;
  /** The result as bytes, good for as long as the file still has the bytes `from`. */
  planned?: { from: Uint8Array; bytes: Uint8Array };
  /** The text that the model proposed, if the user has revised it. */
  proposed?: string;
}

export interface FileWrite {
  /** With links followed. */
  path: string;
  before: Uint8Array | undefined;
  after: Uint8Array;
  /** It goes to the editor. The bytes are those that saving would give. */
  unsaved: boolean;
}

/** Calls `write`, which says whether it wrote, and passes that on. */
export type AroundWrite = (edit: FileWrite, write: () => Promise<boolean>) => Promise<boolean>;

/** One task's view of the user's files: what its model has seen of them, and the way to change them. */
export class TaskFiles {
  readonly #seen: SeenLog;
  #afterEdits?: AfterEdits;

  constructor(
    private readonly workspace: Workspace,
    private readonly editor: Editor,
    seen: SeenFiles = {},
  ) {
    this.#seen = new SeenLog(seen);
  }

  /** The file as the user sees it, unsaved changes included. */
  async load(path: string, signal: AbortSignal): Promise<Loaded> {
    try {
      const [file, text] = await Promise.all([loadText(path, signal), this.editor.unsavedText(path, signal)]);
      if (text === undefined) return file;

      const stamp = "stamp" in file ? file.stamp : "";
      // The editor will save in the file's encoding, so that still limits what can be written.
      const savedAs = file.type === "text" ? file.encoding : utf8;
      return { type: "text", text, bytes: Buffer.from(text), encoding: utf8, stamp, unsaved: { savedAs } };
    } catch (error) {
      throw explainFileError(error, "read", displayPath(this.workspace, path));
    }
  }

  /** Notes that the model was shown these lines in full. `text` is left out for a file too large to hold. */
  markRead(
    path: string,
    file: { stamp: string; text?: string },
    ranges: LineRange[],
    totalLines: number,
  ): void {
    const hash = file.text === undefined ? "" : hashOf(file.text);
    this.#seen.recordRead({ path, stamp: file.stamp, hash }, ranges, totalLines);
  }

  /** Works out a change, or throws a `ToolError` that says why it cannot be made. Writes nothing. */
  async propose(path: string, intent: Intent, signal: AbortSignal): Promise<FileChange> {
    const { proposeChange } = await import("./edit/propose.ts");
    return proposeChange(this.#access(path, signal), intent);
  }

  /** The same change, but ending in the text that the user made of it. */
  async revise(change: FileChange, text: string): Promise<FileChange> {
    const { reviseChange } = await import("./edit/propose.ts");
    return reviseChange(change, text);
  }

  /** Makes a change. What the user has changed since it was proposed survives, or it throws a `ToolError`. */
  async apply(change: FileChange, signal: AbortSignal, around?: AroundWrite): Promise<ToolOutput> {
    const { applyChange } = await import("./edit/apply.ts");
    const { AfterEdits } = await import("./after-edits.ts");
    this.#afterEdits ??= new AfterEdits(this.workspace, this.editor, this.#seen);
    return this.#afterEdits.around(
      change,
      () => applyChange(this.#access(change.path, signal), change, around),
      signal,
    );
  }

  /** What came of the task's edits, and which other files have changed since the model saw them. */
  async news(mayRead: MayRead, signal: AbortSignal): Promise<EditNews> {
    return this.#afterEdits?.news(mayRead, signal) ?? { lines: [], changed: await this.changedElsewhere() };
  }

  /** The absolute paths of files that have changed or gone since the model saw them, once each. */
  changedElsewhere(): Promise<string[]> {
    return this.#seen.changed();
  }

  /** The text of all other files has left the model's window, so it must read one again to overwrite it. */
  forgetAllBut(paths: ReadonlySet<string>): void {
    this.#seen.forgetAllBut(paths);
  }

  /** What is new since the last call. To resume, merge these in order and pass them to the constructor. */
  takeSeen(): SeenFiles {
    return this.#seen.take();
  }

  #access(path: string, signal: AbortSignal): FileAccess {
    const { workspace, editor } = this;
    const name = displayPath(workspace, path);
    return { path, name, workspace, editor, seen: this.#seen, signal, load: () => this.load(path, signal) };
  }
}

/** One file, as the edit engine gets at it. */
export interface FileAccess {
  path: string;
  /** The path as the model should read it. */
  name: string;
  workspace: Workspace;
  editor: Editor;
  seen: SeenLog;
  signal: AbortSignal;
  load(): Promise<Loaded>;
}
