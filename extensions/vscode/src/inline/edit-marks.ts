import * as vscode from "vscode";
import type { InlineEditView } from "../../../../protocol/methods/inline-edit.ts";

export const lineAt = (line: number): vscode.Range => new vscode.Range(line - 1, 0, line - 1, 0);

function marking(color: string, more?: vscode.DecorationRenderOptions): vscode.TextEditorDecorationType {
  const backgroundColor = new vscode.ThemeColor(color);
  return vscode.window.createTextEditorDecorationType({ isWholeLine: true, backgroundColor, ...more });
}

/** The colours of open inline edits, and the links above their hunks. Returns what draws them anew. */
export function editMarks(
  { subscriptions }: vscode.ExtensionContext,
  viewOf: (document?: vscode.TextDocument) => InlineEditView | undefined,
): () => void {
  const changed = new vscode.EventEmitter<void>();
  const marks = {
    added: marking("diffEditor.insertedTextBackground"),
    removed: marking("diffEditor.removedTextBackground", { textDecoration: "line-through", opacity: "0.7" }),
    waiting: marking("editor.inactiveSelectionBackground", { opacity: "0.6" }),
  };

  function draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const { hunks = [], waiting = [] } = viewOf(editor.document) ?? {};
      const lines = (kind: "added" | "removed") => hunks.flatMap((hunk) => hunk[kind].map(lineAt));
      editor.setDecorations(marks.waiting, waiting.map(lineAt));
      editor.setDecorations(marks.added, lines("added"));
      editor.setDecorations(marks.removed, lines("removed"));
    }
    const state = viewOf(vscode.window.activeTextEditor?.document)?.state;
    void vscode.commands.executeCommand("setContext", "axle.inlineEdit", state);
    changed.fire();
  }

  function provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
    const { state, hunks = [], waiting = [] } = viewOf(document) ?? {};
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

  subscriptions.push(
    ...Object.values(marks),
    vscode.languages.registerCodeLensProvider("*", {
      provideCodeLenses,
      onDidChangeCodeLenses: changed.event,
    }),
    vscode.window.onDidChangeActiveTextEditor(draw),
  );
  return draw;
}
