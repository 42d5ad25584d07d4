import { existsSync } from "node:fs";
import * as vscode from "vscode";
import type { Params } from "../../../../protocol/methods.ts";
import { linesOf, requireEditor } from "../host/documents.ts";
import type { CoreConnection } from "../process/connection.ts";
import { showingErrors } from "../show-error.ts";
import { DocumentEdit, type Wish } from "./document-edit.ts";
import { wholeUndo } from "./whole-undo.ts";

const CORE_STOPPED = "Axle's core stopped. Undo takes the open edit's new lines out of the file.";

const lineAt = (line: number): vscode.Range => new vscode.Range(line - 1, 0, line - 1, 0);

function marking(color: string, more?: vscode.DecorationRenderOptions): vscode.TextEditorDecorationType {
  const backgroundColor = new vscode.ThemeColor(color);
  return vscode.window.createTextEditorDecorationType({ isWholeLine: true, backgroundColor, ...more });
}

/** Inline edit, and Apply on a code block. The core says what to write and what to mark. */
export function inlineEditing(core: CoreConnection) {
  const open = new Map<vscode.TextDocument | undefined, DocumentEdit>();
  const isOpen = (document: vscode.TextDocument): boolean => open.has(document);
  const undo = wholeUndo(isOpen);
  const changed = new vscode.EventEmitter<void>();
  const marks = {
    added: marking("diffEditor.insertedTextBackground"),
    removed: marking("diffEditor.removedTextBackground", { textDecoration: "line-through", opacity: "0.7" }),
    waiting: marking("editor.inactiveSelectionBackground", { opacity: "0.6" }),
  };

  function draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const { hunks = [], waiting = [] } = open.get(editor.document)?.view ?? {};
      editor.setDecorations(marks.waiting, waiting.map(lineAt));
      const lines = (kind: "added" | "removed") => hunks.flatMap((hunk) => hunk[kind].map(lineAt));
      editor.setDecorations(marks.added, lines("added"));
      editor.setDecorations(marks.removed, lines("removed"));
    }
    const state = open.get(vscode.window.activeTextEditor?.document)?.view?.state;
    void vscode.commands.executeCommand("setContext", "axle.inlineEdit", state);
    changed.fire();
  }

  function close(edit: DocumentEdit | undefined): void {
    if (!edit || !open.delete(edit.document)) return;
    for (const text of [edit.original, edit.document.getText()]) undo.allow(edit.document, text);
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
    const client = await core.client();
    const { document, selection } = editor;
    const { startLine, endLine } = linesOf(selection);
    const lines = { startLine, endLine: selection.isEmpty ? undefined : endLine };
    const params = { path: document.fileName, text: document.getText(), ...lines, ...wish };
    const { editId } = await client.request("inlineEdit/start", params);
    const onView = (): void => (edit.view?.state === "ended" ? close(edit) : draw());
    const edit = new DocumentEdit(document, params.text, client, editId, onView);
    if (open.has(document)) {
      await client.request("inlineEdit/close", { editId });
      throw new Error("Accept or reject the edit in this file first.");
    }
    open.set(document, edit);
    await sync(edit);
    const first = edit.view?.waiting[0] ?? edit.view?.hunks[0]?.startLine;
    if (first) editor.revealRange(lineAt(first), vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }

  async function instruct(given?: unknown): Promise<void> {
    const editor = requireEditor();
    const title = open.has(editor.document) ? "Refine the edit" : "Edit with Axle";
    const asked = { title, placeHolder: "Say what to change", ignoreFocusOut: true };
    const instruction = (typeof given === "string" ? given : await vscode.window.showInputBox(asked))?.trim();
    if (!instruction) return;
    await vscode.window.showTextDocument(editor.document, editor.viewColumn);
    const edit = open.get(editor.document);
    await (edit ? sync(edit, { instruction }) : start(editor, { instruction }));
  }

  async function applyCode(code: string, path: string | undefined): Promise<void> {
    const uri = path && vscode.Uri.file(path).with({ scheme: existsSync(path) ? "file" : "untitled" });
    await start(await vscode.window.showTextDocument(uri || requireEditor().document.uri), { code });
  }

  function decide(decision: "accept" | "reject", which: unknown): Promise<void> {
    const { document, selection } = requireEditor();
    const hunks = open.get(document)?.view?.hunks ?? [];
    const atCursor = hunks.find(({ endLine }) => endLine > selection.active.line) ?? hunks.at(-1);
    const hunk = typeof which === "string" ? which : atCursor?.id;
    return sync(open.get(document), { decision, hunk: which === null ? undefined : hunk });
  }

  function provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
    const { state, hunks = [], waiting = [] } = open.get(document)?.view ?? {};
    const lens = (line: number, title: string, name: string, hunk?: string) =>
      new vscode.CodeLens(lineAt(line), { title, command: `axle.${name}`, arguments: [hunk] });
    const top = hunks[0]?.startLine ?? waiting[0];
    if (!top) return [];
    if (state === "streaming") return [lens(top, "$(loading~spin) Stop", "rejectAll")];
    const each = hunks.flatMap(({ id, startLine }) => [
      lens(startLine, "Accept", "acceptHunk", id),
      lens(startLine, "Reject", "rejectHunk", id),
    ]);
    const all = [lens(top, "Accept all", "acceptAll"), lens(top, "Reject all", "rejectAll")];
    return [...each, ...(hunks.length > 1 ? all : []), lens(top, "Refine", "edit")];
  }

  const syncAll = () => Promise.all([...open.values()].map((edit) => sync(edit)));
  const lenses = { provideCodeLenses, onDidChangeCodeLenses: changed.event };
  const registrations = vscode.Disposable.from(
    ...Object.values(marks),
    undo,
    vscode.languages.registerCodeLensProvider("*", lenses),
    vscode.workspace.onDidChangeTextDocument(({ document }) => sync(open.get(document))),
    vscode.workspace.onDidCloseTextDocument((document) => document.isClosed && close(open.get(document))),
    vscode.window.onDidChangeActiveTextEditor(draw),
    vscode.window.onDidChangeVisibleTextEditors(syncAll),
    // Otherwise the old lines would be saved beside the new.
    vscode.workspace.onWillSaveTextDocument(({ document, reason, waitUntil }) => {
      const edit = open.get(document);
      if (reason !== vscode.TextDocumentSaveReason.Manual || edit?.view?.state !== "reviewing") return;
      waitUntil(vscode.window.showTextDocument(document).then(() => sync(edit, { decision: "accept" })));
    }),
    core.onDidChange((state) => {
      if (open.size > 0) void vscode.window.showWarningMessage(CORE_STOPPED);
      for (const edit of open.values()) close(edit);
      if (state.type === "up") state.client.on("inlineEdit/changed", syncAll);
    }),
  );

  const commands = {
    "axle.edit": instruct,
    "axle.acceptHunk": (hunk?: unknown) => decide("accept", hunk),
    "axle.rejectHunk": (hunk?: unknown) => decide("reject", hunk),
    "axle.acceptAll": () => decide("accept", null),
    "axle.rejectAll": () => decide("reject", null),
  };
  return { commands, instruct, applyCode, isOpen, dispose: () => registrations.dispose() };
}
