import { createHash } from "node:crypto";
import { basename } from "node:path";
import * as vscode from "vscode";
import type { ChangeTexts } from "../../../protocol/methods/diffs.ts";

const SCHEME = "axle-diff";

/** Shows two texts from the core in the editor's own diff view, read-only. */
export class DiffView implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly registrations = vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) => this.texts.get(uri.query),
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      if (uri.scheme === SCHEME) this.texts.delete(uri.query);
    }),
  );

  async show(texts: ChangeTexts, note: string): Promise<void> {
    await this.showAgainst(texts, this.hold(texts.path, texts.after ?? ""), note);
  }

  /** With a right side that can be edited. Resolves with the left, which names this view. */
  async showAgainst({ path, before }: ChangeTexts, right: vscode.Uri, note: string): Promise<vscode.Uri> {
    const left = this.hold(path, before ?? "");
    await vscode.commands.executeCommand("vscode.diff", left, right, `${basename(path)} (${note})`);
    return left;
  }

  async close(right: vscode.Uri): Promise<void> {
    const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
    await vscode.window.tabGroups.close(tabs.filter((tab) => rightSideOf(tab) === right.toString()));
  }

  dispose(): void {
    this.registrations.dispose();
  }

  /** The path gives it its language. The hash lets a second click find the tab of the first. */
  private hold(path: string, text: string): vscode.Uri {
    const query = createHash("sha256").update(`${path}\0${text}`).digest("hex");
    this.texts.set(query, text);
    return vscode.Uri.file(path).with({ scheme: SCHEME, query });
  }
}

function rightSideOf(tab: vscode.Tab | undefined): string | undefined {
  return tab?.input instanceof vscode.TabInputTextDiff ? tab.input.modified.toString() : undefined;
}
