import * as vscode from "vscode";
import { followTask } from "../../../protocol/follow-task.ts";
import type { DiffView } from "./diff-view.ts";
import type { CoreConnection } from "./process/connection.ts";
import { showingErrors } from "./show-error.ts";

const SCHEME = "axle-proposal";

/** A proposed change in the diff view. What the user types on the right is what Allow writes, wherever it is pressed. */
export function proposing({ subscriptions }: vscode.ExtensionContext, core: CoreConnection, diffs: DiffView) {
  const open = new Map<string, { taskId: string; bytes: Uint8Array }>();
  const refuse = (): never => {
    throw vscode.FileSystemError.NoPermissions();
  };
  const held = (uri: vscode.Uri) => open.get(uri.query) ?? { taskId: "", bytes: new Uint8Array() };

  // Closing without saving reverts the text first, which comes through here too.
  const revise = showingErrors(async ({ document, contentChanges }: vscode.TextDocumentChangeEvent) => {
    const { query: approvalId, scheme } = document.uri;
    const taskId = scheme === SCHEME && contentChanges.length > 0 && open.get(approvalId)?.taskId;
    if (taskId) await core.request("approval/revise", { taskId, approvalId, text: document.getText() });
  });

  subscriptions.push(
    vscode.workspace.registerFileSystemProvider(SCHEME, {
      ...{ createDirectory: refuse, delete: refuse, rename: refuse, readDirectory: () => [] },
      onDidChangeFile: new vscode.EventEmitter<vscode.FileChangeEvent[]>().event,
      watch: () => vscode.Disposable.from(),
      stat: (uri) => ({ type: vscode.FileType.File, ctime: 0, mtime: 0, size: held(uri).bytes.length }),
      readFile: (uri) => held(uri).bytes,
      writeFile: (uri, bytes) => void Object.assign(held(uri), { bytes }),
    }),
    vscode.workspace.onDidChangeTextDocument(revise),
  );

  /** Shows a tool call's change. It is read-only unless it waits for approval. */
  return async function showDiff({ taskId, itemId }: { taskId: string; itemId: number }): Promise<unknown> {
    const client = await core.client();
    const { approvals } = await client.request("task/read", { taskId, limit: 1 });
    const approvalId = approvals.find((approval) => approval.itemId === itemId)?.approvalId;
    if (!approvalId) {
      const { proposed, partial, ...texts } = await client.request("diff/read", { taskId, itemId });
      return diffs.show(texts, `${proposed ? "proposed" : "Axle's change"}${partial ? ", excerpts" : ""}`);
    }

    const texts = await client.request("approval/read", { taskId, approvalId });
    const right = vscode.Uri.file(texts.path).with({ scheme: SCHEME, query: approvalId });
    const isNew = !open.has(approvalId);
    // The mark makes the editor read it as UTF-8, whatever its default is.
    if (isNew) open.set(approvalId, { taskId, bytes: Buffer.from(`\ufeff${texts.after}`) });
    await diffs.show(texts, "proposed, editable", right);
    if (!isNew) return;

    const following = followTask(client, taskId, async ({ approvals }) => {
      if (approvals.some((each) => each.approvalId === approvalId) || !open.delete(approvalId)) return;
      (await following).stop();
      // Saved, so that closing it asks nothing.
      await vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === right.toString())?.save();
      await diffs.close(right);
    });
    await following;
  };
}
