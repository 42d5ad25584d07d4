import * as vscode from "vscode";
import type { Params } from "../../../protocol/methods.ts";
import type { DiffView } from "./diff-view.ts";
import type { CoreConnection } from "./process/connection.ts";

/** A task's changes to a file in the diff view, with the real file on the right. The core keeps and reverts. */
export function reviewing({ subscriptions }: vscode.ExtensionContext, core: CoreConnection, diffs: DiffView) {
  const reviewed = new Map<string, { taskId: string; path: string }>();
  const active = () => {
    const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
    return input instanceof vscode.TabInputTextDiff ? reviewed.get(input.original.toString()) : undefined;
  };
  const updateButtons = () => vscode.commands.executeCommand("setContext", "axle.reviewing", !!active());

  async function show(params: Params<"review/file">): Promise<void> {
    const texts = await core.request("review/file", params);
    if (params.from || params.to !== undefined || texts.after === null)
      return void (await diffs.show(texts, "compared"));
    const left = await diffs.show(texts, "review", vscode.Uri.file(texts.path));
    reviewed.set(left.toString(), { taskId: params.taskId, path: texts.path });
    await updateButtons();
  }

  async function decide(method: "review/keep" | "review/revert", atCursor: boolean): Promise<void> {
    const target = active();
    if (!target) throw new Error("Open this file from Axle's review first.");

    const line = (vscode.window.activeTextEditor?.selection.active.line ?? 0) + 1;
    const { files } = await core.request("review/read", { taskId: target.taskId });
    const hunks = files.find(({ path }) => path === target.path)?.hunks ?? [];
    const hunk = hunks.find(({ firstLine, lastLine }) => firstLine <= line && line <= lastLine)?.id;
    if (atCursor && !hunk) throw new Error("Put the cursor in one of Axle's changes first.");

    const result = await core.request(method, { ...target, hunk: atCursor ? hunk : undefined });
    const refused = "files" in result && result.files.find((it) => /conflict|lost|failed/.test(it.action));
    if (refused) throw new Error(`The file was not reverted. ${refused.reason}`);
    if (atCursor) await vscode.commands.executeCommand("workbench.action.compareEditor.nextChange");
    else await diffs.close(vscode.Uri.file(target.path));
  }

  const commands = {
    "axle.keepChange": () => decide("review/keep", true),
    "axle.revertChange": () => decide("review/revert", true),
    "axle.keepFile": () => decide("review/keep", false),
    "axle.revertFile": () => decide("review/revert", false),
  };
  // So that a command which is running does not take the user's save for its own work.
  const saves = vscode.workspace.onDidSaveTextDocument(({ uri }) => {
    if (uri.scheme !== "file" || core.state?.type !== "up") return;
    core.state.client.request("file/saved", { path: uri.fsPath }).catch(() => {});
  });
  const { onDidChangeTabs, onDidChangeTabGroups } = vscode.window.tabGroups;
  subscriptions.push(saves, onDidChangeTabs(updateButtons), onDidChangeTabGroups(updateButtons));
  return { show, commands };
}
