import * as vscode from "vscode";
import type { CoreConnection } from "../process/connection.ts";

const ON_ACCEPT = { command: "axle.completionAccepted", title: "" };
const DOCUMENTS = [{ scheme: "file" }, { scheme: "untitled" }];

/** Tab completion. A failure shows in the status item, so none is reported here. */
export function ghostText(core: CoreConnection, isOff: (document: vscode.TextDocument) => boolean) {
  let shown: { document: vscode.TextDocument; offset: number; text: string } | undefined;

  const provider: vscode.InlineCompletionItemProvider = {
    async provideInlineCompletionItems(document, position, { triggerKind, selectedCompletionInfo }, token) {
      const manual = triggerKind === vscode.InlineCompletionTriggerKind.Invoke;
      if (isOff(document)) return [];
      const controller = new AbortController();
      token.onCancellationRequested(() => controller.abort());

      // While the editor's own list is open, a suggestion must go on from the entry that is chosen there.
      const { range = new vscode.Range(position, position), text: chosen = "" } =
        selectedCompletionInfo ?? {};
      const [whole, start] = [document.getText(), document.offsetAt(range.start)];
      const text = whole.slice(0, start) + chosen + whole.slice(document.offsetAt(range.end));
      const offset = start + chosen.length;
      const params = { path: document.fileName, text, offset, language: document.languageId, manual };
      const answer = await core.request("completion/inline", params, controller.signal).catch(() => null);
      if (!answer) return [];
      shown = { document, offset, text: answer.text };
      return [new vscode.InlineCompletionItem(chosen + answer.text, range, ON_ACCEPT)];
    },
  };

  function accepted(): void {
    if (shown) core.request("completion/accepted", {}).catch(() => {});
    shown = undefined;
  }

  return vscode.Disposable.from(
    vscode.languages.registerInlineCompletionItemProvider(DOCUMENTS, provider),
    vscode.commands.registerCommand(ON_ACCEPT.command, accepted),
    // VS Code tells nobody when a word or a line is taken. Unlike a key press, that is several characters at once.
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges: [change] }) => {
      if (document !== shown?.document || change?.rangeOffset !== shown.offset) return;
      if (/\w\S|\S\w/.test(change.text) && shown.text.startsWith(change.text)) accepted();
    }),
  );
}
