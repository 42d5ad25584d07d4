import { createHash } from "node:crypto";
import { basename } from "node:path";
import * as vscode from "vscode";
import type { ChangeTexts } from "../../../protocol/methods/diffs.ts";

const SCHEME = "axle-diff";

export type DiffView = ReturnType<typeof diffView>;

/** Shows texts from the core in the editor's own diff view. */
export function diffView({ subscriptions }: vscode.ExtensionContext) {
  const texts = new Map<string, string>();
  subscriptions.push(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) => texts.get(uri.query),
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === SCHEME && texts.delete(uri.query)),
  );

  /** The path gives it its language. The hash lets a second click find the tab of the first. */
  function hold(path: string, text: string | null): vscode.Uri {
    const query = createHash("sha256").update(`${path}\0${text}`).digest("hex");
    texts.set(query, text ?? "");
    return vscode.Uri.file(path).with({ scheme: SCHEME, query });
  }

  /** Read-only, unless a `right` side is given. Resolves with the left, which names this view. */
  async function show({ path, before, after }: ChangeTexts, note: string, right = hold(path, after)) {
    const left = hold(path, before);
    await vscode.commands.executeCommand("vscode.diff", left, right, `${basename(path)} (${note})`);
    return left;
  }

  async function close(right: vscode.Uri): Promise<void> {
    const showsIt = ({ input }: vscode.Tab) =>
      input instanceof vscode.TabInputTextDiff && input.modified.toString() === right.toString();
    await vscode.window.tabGroups.close(
      vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.filter(showsIt)),
    );
  }
  return { show, close };
}
