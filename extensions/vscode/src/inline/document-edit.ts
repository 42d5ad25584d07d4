import * as vscode from "vscode";
import type { Client } from "../../../../protocol/client.ts";
import type { InlineEditView, InlineHunk } from "../../../../protocol/methods/inline-edit.ts";
import type { Params } from "../../../../protocol/methods.ts";
import { withoutLinks } from "../show-error.ts";

export type Wish = Pick<Params<"inlineEdit/sync">, "decision" | "hunk" | "instruction">;

/** Keeps one document in step with an inline edit in the core. */
export class DocumentEdit {
  view?: InlineEditView;
  /** The last view followed only from typing. */
  isByHand = false;
  private queue: Promise<unknown> = Promise.resolve();
  private isDue = false;
  private hasWritten = false;

  constructor(
    readonly document: vscode.TextDocument,
    private readonly original: string,
    readonly client: Client,
    readonly editId: string,
    private readonly onView: () => void,
    private readonly onMixed: (document: vscode.TextDocument, hunks: InlineHunk[]) => void,
  ) {}

  noteText(hunks: InlineHunk[]): void {
    if (this.document.getText() !== this.original) this.onMixed(this.document, hunks);
  }

  /** One runs at a time. Those that ask for nothing share the next one. */
  sync(wish?: Wish): Promise<unknown> {
    if (!wish && this.isDue) return this.queue;
    this.isDue = true;
    const done = this.queue.then(() => this.exchange(wish));
    this.queue = done.catch(() => {});
    return done;
  }

  private async exchange(wish: Wish | undefined): Promise<void> {
    const { document, editId } = this;
    this.isDue = false;
    if (this.view?.state === "ended" || document.isClosed) return;

    const { version } = document;
    const report = { editId, text: document.getText(), revision: this.view?.revision ?? 0, ...wish };
    const view = await this.client.request("inlineEdit/sync", report);
    // A key press got there first. The core works the view out again around it.
    if (document.version !== version) return this.exchange(undefined);
    if (view.edits.length > 0) {
      // Only an editor can join edits into one step of undo, so a hidden document waits until it is shown.
      const editor = vscode.window.visibleTextEditors.find((each) => each.document === document);
      if (!editor) return;
      const isMade = await editor.edit(
        (builder) => {
          for (const { start, end, text } of view.edits)
            builder.replace(new vscode.Range(document.positionAt(start), document.positionAt(end)), text);
        },
        { undoStopBefore: !this.hasWritten, undoStopAfter: view.state === "ended" },
      );
      if (!isMade && document.version === version)
        throw new Error("The editor refused the edit. Is the file read-only?");
      if (!isMade) return this.exchange(undefined);
      this.hasWritten = true;
    }
    this.view = view;
    this.isByHand = !wish && view.edits.length === 0;
    // The hunks are of the text before any key press that followed the edits.
    if (document.version === version + Math.sign(view.edits.length)) this.noteText(view.hunks);
    if (view.message) void vscode.window.showWarningMessage(withoutLinks(view.message));
    this.onView();
  }
}
