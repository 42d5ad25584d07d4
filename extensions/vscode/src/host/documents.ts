import { realpath } from "node:fs/promises";
import * as vscode from "vscode";
import type { HostHandlers } from "../../../../protocol/client.ts";
import type { HostResult } from "../../../../protocol/methods.ts";

export async function readUnsaved({ path }: { path: string }): Promise<HostResult<"host/readUnsaved">> {
  const document = await findUnsaved(path);
  return document ? { text: document.getText() } : null;
}

/** One step of undo. It neither saves the file nor shows it. */
export const replaceText: HostHandlers["host/replaceText"] = async ({ path, expected, text }) => {
  const document = await findUnsaved(path);
  if (document?.getText() !== expected) return { applied: false };

  // Lines that stay are left alone, and so are the cursors in them.
  const [old, next] = [expected.split(/(?<=\n)/), text.split(/(?<=\n)/)];
  let start = 0;
  let tail = 0;
  const shared = Math.min(old.length, next.length);
  while (start < shared && old[start] === next[start]) start++;
  while (start + tail < shared && old.at(-1 - tail) === next.at(-1 - tail)) tail++;

  const edit = new vscode.WorkspaceEdit();
  const range = document.validateRange(new vscode.Range(start, 0, old.length - tail, 0));
  edit.replace(document.uri, range, next.slice(start, next.length - tail).join(""));
  // VS Code refuses the edit if a key press gets there first.
  return { applied: await vscode.workspace.applyEdit(edit) };
};

export function openFiles(): HostResult<"host/openFiles"> {
  const paths = vscode.window.tabGroups.all
    .flatMap((group) => group.tabs)
    .flatMap(({ input }) => (input instanceof vscode.TabInputText && isFile(input) ? input.uri.fsPath : []));
  const active = currentEditor()?.document;
  return {
    paths: [...new Set(paths)],
    active: active && isFile(active) ? active.fileName : undefined,
    unsaved: unsavedDocuments().map(({ fileName }) => fileName),
  };
}

export function selection(): HostResult<"host/selection"> {
  const editor = currentEditor();
  if (!editor || editor.selection.isEmpty || !isFile(editor.document)) return null;
  const { document, selection } = editor;
  return { path: document.fileName, text: document.getText(selection), ...linesOf(selection) };
}

/** No editor is active while the GUI's tab is. The user then means the file beside it. */
function currentEditor(): vscode.TextEditor | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  if (activeTextEditor && activeTextEditor.document.uri.scheme !== "output") return activeTextEditor;
  return visibleTextEditors.find(({ document }) => isFile(document));
}

export function requireEditor(): vscode.TextEditor {
  const editor = currentEditor();
  if (!editor) throw new Error("Open a file first.");
  return editor;
}

/** Counted from 1. A range that stops at the start of a line does not include that line. */
export function linesOf({ start, end }: vscode.Range): { startLine: number; endLine: number } {
  const stopsShort = end.character === 0 && end.line > start.line;
  return { startLine: start.line + 1, endLine: end.line + (stopsShort ? 0 : 1) };
}

function isFile({ uri }: { uri: vscode.Uri }): boolean {
  return uri.scheme === "file";
}

function unsavedDocuments(): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter((document) => document.isDirty && isFile(document));
}

/** The user may have opened the file through a link, or in another letter case. */
async function findUnsaved(path: string): Promise<vscode.TextDocument | undefined> {
  const real = (given: string) => realpath(given).catch(() => vscode.Uri.file(given).fsPath);
  const documents = unsavedDocuments();
  const [wanted, ...paths] = await Promise.all([path, ...documents.map((each) => each.fileName)].map(real));
  return documents.find((_, index) => paths[index] === wanted);
}
