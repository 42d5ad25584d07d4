import { createHash } from "node:crypto";
import type * as vscode from "vscode";
import type { InlineHunk } from "../../../../protocol/methods/inline-edit.ts";

const hashOf = (text: string): string => createHash("sha256").update(text).digest("base64");
const keyOf = ({ uri }: vscode.TextDocument): string => `mixed.v1 ${uri}`;

/**
 * The texts that files had during inline edits, with old and new lines side by side. One can come back with no
 * edit open: through undo, a save, a reload or a crash. A file's latest outlives the window.
 */
export function mixedTexts(saved: vscode.Memento) {
  const files = new Map<string, Map<string, InlineHunk[]>>();

  function textsOf(document: vscode.TextDocument): Map<string, InlineHunk[]> {
    const key = keyOf(document);
    const texts = files.get(key) ?? new Map(saved.get<[string, InlineHunk[]][]>(key));
    if (texts.size > 0) files.set(key, texts);
    return texts;
  }

  return {
    /** With no hunks, the document is known to be mixed, but not where. */
    note(document: vscode.TextDocument, hunks: InlineHunk[]): void {
      const hash = hashOf(document.getText());
      files.set(keyOf(document), textsOf(document).set(hash, hunks));
      if (hunks.length > 0) void saved.update(keyOf(document), [[hash, hunks]]);
    },

    noteWhole(document: vscode.TextDocument): void {
      textsOf(document).delete(hashOf(document.getText()));
      void saved.update(keyOf(document), undefined);
    },

    hunksIn(document: vscode.TextDocument): InlineHunk[] | undefined {
      const texts = textsOf(document);
      return texts.size > 0 ? texts.get(hashOf(document.getText())) : undefined;
    },
  };
}
