import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import * as vscode from "vscode";
import { openCommandTerminal } from "../command-terminal.ts";
import { requireEditor } from "../host/documents.ts";
import type { CoreConnection } from "../process/connection.ts";
import type { GuiActions } from "./bridge.ts";

/** What the GUI can ask of the editor, apart from diffs and inline edits. */
export function editorActions(core: CoreConnection) {
  const { executeCommand } = vscode.commands;
  return {
    copy: ({ text }) => vscode.env.clipboard.writeText(text),
    restartCore: () => core.restart(),
    openTerminal: async ({ taskId, commandId, title }) =>
      openCommandTerminal(await core.client(), { taskId, commandId }, title),

    openFile({ path, line }) {
      const uri = inFirstFolder(path);
      const found = statSync(uri.fsPath, { throwIfNoEntry: false });
      // A model often names a file without its folder.
      if (!found) return executeCommand("workbench.action.quickOpen", `${basename(path)}:${line ?? 1}`);
      if (found.isDirectory()) return executeCommand("revealInExplorer", uri);
      const selection = line && line > 0 ? new vscode.Range(line - 1, 0, line - 1, 0) : undefined;
      return executeCommand("vscode.open", uri, { selection });
    },

    openLink({ url }) {
      if (!/^https?:\/\//i.test(url)) throw new Error("Axle opens only http and https links.");
      return vscode.env.openExternal(vscode.Uri.parse(url, true));
    },

    insertCode({ code }) {
      const editor = requireEditor();
      return editor.edit((edit) => edit.replace(editor.selection, code));
    },

    async saveFile({ name, text }) {
      const uri = await vscode.window.showSaveDialog({ defaultUri: inFirstFolder(basename(name)) });
      if (uri) await vscode.workspace.fs.writeFile(uri, Buffer.from(text));
    },
  } satisfies Partial<GuiActions>;
}

function inFirstFolder(path: string): vscode.Uri {
  return vscode.Uri.file(resolve(vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? "", path));
}
