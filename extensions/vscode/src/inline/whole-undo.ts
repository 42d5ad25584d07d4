import { createHash } from "node:crypto";
import * as vscode from "vscode";

const hashOf = (text: string): string => createHash("sha256").update(text).digest("base64");

/** A save splits an edit into several steps of undo. Those between hold old and new lines, so they are passed over. */
export function wholeUndo(isOpen: (document: vscode.TextDocument) => boolean) {
  const drafts = new WeakMap<vscode.TextDocument, Set<string>>();

  const listener = vscode.workspace.onDidChangeTextDocument(({ document, reason }) => {
    const known = drafts.get(document) ?? new Set();
    if (isOpen(document)) drafts.set(document, known.add(hashOf(document.getText())));
    else if (reason && known.size > 0 && known.has(hashOf(document.getText())))
      void vscode.commands.executeCommand(reason === vscode.TextDocumentChangeReason.Undo ? "undo" : "redo");
  });

  /** Undo may stop at this text. */
  const allow = (document: vscode.TextDocument, text: string) => drafts.get(document)?.delete(hashOf(text));
  return { allow, dispose: () => listener.dispose() };
}
