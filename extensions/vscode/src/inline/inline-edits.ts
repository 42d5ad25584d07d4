import { existsSync } from "node:fs";
import { basename } from "node:path";
import * as vscode from "vscode";
import type { Params } from "../../../../protocol/methods.ts";
import { linesOf, requireEditor } from "../host/documents.ts";
import type { CoreConnection } from "../process/connection.ts";
import { showingErrors, withoutLinks } from "../show-error.ts";
import { DocumentEdit, type Wish } from "./document-edit.ts";
import { editMarks, lineAt } from "./edit-marks.ts";
import { mixedTexts } from "./mixed-texts.ts";

/** Inline edit, and Apply on a code block. The core says what to write and what to mark. */
export function inlineEditing(context: vscode.ExtensionContext, core: CoreConnection) {
  const open = new Map<vscode.TextDocument | undefined, DocumentEdit>();
  const mixed = mixedTexts(context.workspaceState);
  /** Whether a document's last edit ended as the user deleted its lines. Undo then leads back into it. */
  const endedByHand = new WeakMap<vscode.TextDocument, boolean>();
  const draw = editMarks(context, (document) => open.get(document)?.view);

  function close(edit: DocumentEdit | undefined): void {
    if (!edit || !open.delete(edit.document)) return;
    if (edit.view?.state === "ended") mixed.noteWhole(edit.document);
    endedByHand.set(edit.document, edit.isByHand);
    edit.client.request("inlineEdit/close", { editId: edit.editId }).catch(() => {});
    draw();
  }

  const sync = showingErrors((edit: DocumentEdit | undefined, wish?: Wish) =>
    edit?.sync(wish).catch((error) => {
      close(edit);
      throw error;
    }),
  );

  async function start(editor: vscode.TextEditor, wish: Partial<Params<"inlineEdit/start">>): Promise<void> {
    const { document, selection } = editor;
    const { startLine, endLine } = linesOf(selection);
    const lines = { startLine, endLine: selection.isEmpty ? undefined : endLine };
    const params = { path: document.fileName, text: document.getText(), ...lines, ...wish };
    const client = await core.client();
    const { editId } = await client.request("inlineEdit/start", params);
    if (open.has(document)) {
      await client.request("inlineEdit/close", { editId });
      if (wish.hunks) return;
      throw new Error("Accept or reject the edit in this file first.");
    }
    const onView = (): void => (edit.view?.state === "ended" ? close(edit) : draw());
    const edit = new DocumentEdit(document, params.text, client, editId, onView, mixed.note);
    open.set(document, edit);
    await sync(edit);
    const first = edit.view?.waiting[0] ?? edit.view?.hunks[0]?.startLine;
    if (first) editor.revealRange(lineAt(first), vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }

  /** Also opens an edit again wherever one was left undecided. */
  const syncAll = showingErrors(() => {
    const resumed = vscode.window.visibleTextEditors.map((editor) => {
      const hunks = open.has(editor.document) ? undefined : mixed.hunksIn(editor.document);
      return hunks?.length && start(editor, { hunks });
    });
    return Promise.all([...resumed, ...[...open.values()].map((edit) => sync(edit))]);
  });

  async function follow({ document, reason, contentChanges }: vscode.TextDocumentChangeEvent): Promise<void> {
    const edit = open.get(document);
    if (edit && contentChanges.length > 0) edit.noteText([]);
    if (edit || !reason || !mixed.hunksIn(document)) return sync(edit);

    // A save splits an edit into several steps of undo. Those between are passed over, unless no step follows.
    const { version } = document;
    const step = reason === vscode.TextDocumentChangeReason.Undo ? "undo" : "redo";
    if (step === "redo" || !endedByHand.get(document)) await vscode.commands.executeCommand(step);
    if (document.version === version) await syncAll();
  }

  /** Auto save writes both the old and the new lines, and closing a saved file asks nothing. */
  async function leave(document: vscode.TextDocument): Promise<void> {
    if (!document.isClosed || !open.has(document)) return;
    close(open.get(document));
    const { uri, fileName } = document;
    if (!existsSync(fileName) || !mixed.hunksIn(await vscode.workspace.openTextDocument(fileName))) return;

    const warning = withoutLinks(`${basename(fileName)} was saved with an edit's old and new lines in it.`);
    if (await vscode.window.showWarningMessage(warning, "Review")) await vscode.window.showTextDocument(uri);
  }

  async function inlineEdit(given: { instruction?: string }): Promise<void> {
    const editor = requireEditor();
    const title = open.has(editor.document) ? "Refine the edit" : "Edit with Axle";
    const asked = { title, placeHolder: "Say what to change", ignoreFocusOut: true };
    const instruction = (given.instruction ?? (await vscode.window.showInputBox(asked)))?.trim();
    if (!instruction) return;
    await vscode.window.showTextDocument(editor.document, editor.viewColumn);
    const edit = open.get(editor.document);
    await (edit ? sync(edit, { instruction }) : start(editor, { instruction }));
  }

  async function applyCode({ code, path }: { code: string; path?: string }): Promise<void> {
    const uri = path && vscode.Uri.file(path).with({ scheme: existsSync(path) ? "file" : "untitled" });
    await start(await vscode.window.showTextDocument(uri || requireEditor().document.uri), { code });
  }

  function decide(decision: "accept" | "reject", which: unknown): Promise<void> {
    const { document, selection } = requireEditor();
    const hunks = open.get(document)?.view?.hunks ?? [];
    const atCursor = hunks.find(({ endLine }) => endLine > selection.active.line) ?? hunks.at(-1);
    return sync(open.get(document), { decision, hunk: typeof which === "string" ? which : atCursor?.id });
  }

  context.subscriptions.push(
    vscode.workspace.onDidChangeTextDocument(follow),
    vscode.workspace.onDidCloseTextDocument(leave),
    vscode.window.onDidChangeVisibleTextEditors(syncAll),
    // Otherwise the old lines would be saved beside the new.
    vscode.workspace.onWillSaveTextDocument(({ document, reason, waitUntil }) => {
      const edit = open.get(document);
      if (reason !== vscode.TextDocumentSaveReason.Manual || edit?.view?.state !== "reviewing") return;
      waitUntil(vscode.window.showTextDocument(document).then(() => sync(edit, { decision: "accept" })));
    }),
    core.onDidChange((state) => {
      for (const edit of open.values()) close(edit);
      if (state.type !== "up") return;
      state.client.on("inlineEdit/changed", syncAll);
      void syncAll();
    }),
  );
  void syncAll();

  const commands = {
    "axle.edit": () => inlineEdit({}),
    "axle.acceptHunk": (hunk?: unknown) => decide("accept", hunk),
    "axle.rejectHunk": (hunk?: unknown) => decide("reject", hunk),
    "axle.acceptAll": () => sync(open.get(requireEditor().document), { decision: "accept" }),
    "axle.rejectAll": () => sync(open.get(requireEditor().document), { decision: "reject" }),
  };
  return { commands, actions: { applyCode, inlineEdit }, isOpen: open.has.bind(open) };
}
