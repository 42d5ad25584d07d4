import { existsSync } from "node:fs";
import * as vscode from "vscode";
import type { Params } from "../../../../protocol/methods.ts";
import { linesOf, requireEditor } from "../host/documents.ts";
import type { CoreConnection } from "../process/connection.ts";
import { showingErrors } from "../show-error.ts";
import { DocumentEdit, type Wish } from "./document-edit.ts";

const lineAt = (line: number): vscode.Range => new vscode.Range(line - 1, 0, line - 1, 0);

function marking(color: string, more?: vscode.DecorationRenderOptions): vscode.TextEditorDecorationType {
  const backgroundColor = new vscode.ThemeColor(color);
  return vscode.window.createTextEditorDecorationType({ isWholeLine: true, backgroundColor, ...more });
}

/** Inline edit, and Apply on a code block. The core says what to write and what to mark. */
export function inlineEditing(core: CoreConnection) {
  const open = new Map<vscode.TextDocument | undefined, DocumentEdit>();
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
      for (const kind of ["added", "removed"] as const)
        editor.setDecorations(
          marks[kind],
          hunks.flatMap((hunk) => hunk[kind].map(lineAt)),
        );
    }
    const state = open.get(vscode.window.activeTextEditor?.document)?.view?.state;
    void vscode.commands.executeCommand("setContext", "axle.inlineEdit", state);
    changed.fire();
  }

  function close(edit: DocumentEdit | undefined): void {
    if (!edit || !open.delete(edit.document)) return;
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
    const place = { path: document.fileName, startLine, endLine: selection.isEmpty ? undefined : endLine };
    const { editId } = await client.request("inlineEdit/start", {
      ...place,
      text: document.getText(),
      ...wish,
    });
    const edit = new DocumentEdit(document, client, editId, () =>
      edit.view?.state === "ended" ? close(edit) : draw(),
    );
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
    return [
      ...hunks.flatMap(({ id, startLine: line }) => [
        lens(line, "Accept", "acceptHunk", id),
        lens(line, "Reject", "rejectHunk", id),
      ]),
      ...(hunks.length > 1
        ? [lens(top, "Accept all", "acceptAll"), lens(top, "Reject all", "rejectAll")]
        : []),
      lens(top, "Refine", "edit"),
    ];
  }

  const registrations = vscode.Disposable.from(
    ...Object.values(marks),
    vscode.languages.registerCodeLensProvider("*", {
      provideCodeLenses,
      onDidChangeCodeLenses: changed.event,
    }),
    vscode.workspace.onDidChangeTextDocument(({ document }) => sync(open.get(document))),
    vscode.workspace.onDidCloseTextDocument((document) => document.isClosed && close(open.get(document))),
    vscode.window.onDidChangeActiveTextEditor(draw),
    vscode.window.onDidChangeVisibleTextEditors(() =>
      Promise.all([...open.values()].map((edit) => sync(edit))),
    ),
    // Otherwise the old lines would be saved beside the new.
    vscode.workspace.onWillSaveTextDocument(({ document, reason, waitUntil }) => {
      if (reason === vscode.TextDocumentSaveReason.Manual && open.get(document)?.view?.state === "reviewing")
        waitUntil(sync(open.get(document), { decision: "accept" }));
    }),
    core.onDidChange((state) => {
      if (open.size > 0)
        void vscode.window.showWarningMessage(
          "Axle's core stopped during an edit. Old and new lines are both in the file; Undo takes the new ones back.",
        );
      for (const edit of open.values()) close(edit);
      if (state.type !== "up") return;
      state.client.on("inlineEdit/changed", ({ editId }) =>
        sync([...open.values()].find((edit) => edit.editId === editId)),
      );
    }),
  );

  const commands = {
    "axle.edit": instruct,
    "axle.acceptHunk": (hunk?: unknown) => decide("accept", hunk),
    "axle.rejectHunk": (hunk?: unknown) => decide("reject", hunk),
    "axle.acceptAll": () => decide("accept", null),
    "axle.rejectAll": () => decide("reject", null),
  };
  return {
    commands,
    instruct,
    applyCode,
    isOpen: open.has.bind(open),
    dispose: () => registrations.dispose(),
  };
}
