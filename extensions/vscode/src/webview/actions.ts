import { basename, resolve } from "node:path";
import * as vscode from "vscode";
import type { ToHost } from "../../../../protocol/gui-messages.ts";
import { openCommandTerminal } from "../command-terminal.ts";
import type { DiffView } from "../diff-view.ts";
import { currentEditor } from "../host/documents.ts";
import type { inlineEditing } from "../inline/inline-edits.ts";
import type { CoreConnection } from "../process/connection.ts";
import type { proposing } from "../proposals.ts";
import type { reviewing } from "../review.ts";

type Action = Exclude<ToHost, { type: "rpc" | "ready" | "saveState" }>;
export type GuiActions = { [Each in Action as Each["type"]]: (message: Each) => unknown };

interface Parts {
  core: CoreConnection;
  diffs: DiffView;
  inline: ReturnType<typeof inlineEditing>;
  review: ReturnType<typeof reviewing>;
  proposals: ReturnType<typeof proposing>;
}

/** What the GUI can ask the editor to do. */
export function guiActions({ core, diffs, inline, review, proposals }: Parts): GuiActions {
  return {
    copy: ({ text }) => vscode.env.clipboard.writeText(text),
    applyCode: ({ code, path }) => inline.applyCode(code, path),
    inlineEdit: ({ instruction }) => inline.instruct(instruction),
    showReview: review.show,
    restartCore: () => core.restart(),
    openTerminal: async (command) => openCommandTerminal(await core.client(), command),

    async openFile({ path, line }) {
      const uri = inFirstFolder(path);
      if ((await vscode.workspace.fs.stat(uri)).type & vscode.FileType.Directory) {
        return vscode.commands.executeCommand("revealInExplorer", uri);
      }
      const selection = line && line > 0 ? new vscode.Range(line - 1, 0, line - 1, 0) : undefined;
      return vscode.commands.executeCommand("vscode.open", uri, { selection });
    },

    openLink({ url }) {
      if (!/^https?:\/\//i.test(url)) throw new Error("Axle opens only http and https links.");
      return vscode.env.openExternal(vscode.Uri.parse(url, true));
    },

    insertCode({ code }) {
      const editor = currentEditor();
      if (!editor) throw new Error("Open a file and put the cursor where the code should go.");
      return editor.edit((edit) => edit.replace(editor.selection, code));
    },

    async showDiff({ taskId, itemId }) {
      if (await proposals.show(taskId, itemId)) return;
      const { proposed, partial, ...texts } = await core.request("diff/read", { taskId, itemId });
      await diffs.show(texts, `${proposed ? "proposed" : "Axle's change"}${partial ? ", excerpts" : ""}`);
    },

    async saveFile({ name, text }) {
      const uri = await vscode.window.showSaveDialog({ defaultUri: inFirstFolder(basename(name)) });
      if (uri) await vscode.workspace.fs.writeFile(uri, Buffer.from(text));
    },
  };
}

function inFirstFolder(path: string): vscode.Uri {
  return vscode.Uri.file(resolve(vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? "", path));
}
