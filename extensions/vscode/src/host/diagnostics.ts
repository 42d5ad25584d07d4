import * as vscode from "vscode";
import type { HostHandlers } from "../../../../protocol/client.ts";
import type { Diagnostic } from "../../../../protocol/methods/host.ts";
import { openFiles } from "./documents.ts";

/** A checker that finds nothing may say nothing, so there is no event to wait for. The core asks again later. */
const MAX_WAIT_MS = 1500;
/** Syntax errors tend to come first, and type errors right behind them. */
const QUIET_MS = 300;
const MAX_SENT = 2000;

export const diagnostics: HostHandlers["host/diagnostics"] = async ({ edited = [] }) => {
  if (edited.length > 0) await Promise.all([untilChecked(edited), openInBackground(edited)]);

  const open = new Set(openFiles().paths);
  const found = vscode.languages
    .getDiagnostics()
    .filter(([uri]) => uri.scheme === "file")
    .sort(([a], [b]) => Number(open.has(b.fsPath)) - Number(open.has(a.fsPath)))
    .flatMap(([uri, list]) => list.filter(isProblem).map((each) => describe(uri, each)));
  return { diagnostics: found.slice(0, MAX_SENT) };
};

export function isProblem({ severity }: vscode.Diagnostic): boolean {
  return severity <= vscode.DiagnosticSeverity.Warning;
}

function describe(uri: vscode.Uri, { range, severity, message, source }: vscode.Diagnostic): Diagnostic {
  const level = severity === vscode.DiagnosticSeverity.Error ? "error" : "warning";
  return { path: uri.fsPath, line: range.start.line + 1, severity: level, message, source };
}

/** Most checkers look only at files that have a tab. The tab that the user is in stays in front. */
async function openInBackground(paths: string[]): Promise<void> {
  if (!vscode.workspace.getConfiguration("axle").get("openEditedFiles")) return;

  for (const uri of paths.map((path) => vscode.Uri.file(path))) {
    if (openFiles().paths.includes(uri.fsPath)) continue;
    // A preview takes the place of the last one, which may be in use.
    const preview = paths.length === 1 && !vscode.window.tabGroups.activeTabGroup.activeTab?.isPreview;
    const quietly = { background: true, preserveFocus: true, preview };
    await vscode.commands.executeCommand("vscode.open", uri, quietly);
    await vscode.workspace.openTextDocument(uri).then(undefined, () => {});
  }
}

function untilChecked(paths: string[]): Promise<void> {
  const wanted = new Set(paths.map((path) => vscode.Uri.file(path).fsPath));
  return new Promise((resolve) => {
    let quiet: ReturnType<typeof setTimeout> | undefined;
    const finish = (): void => {
      listener.dispose();
      resolve();
    };
    const listener = vscode.languages.onDidChangeDiagnostics(({ uris }) => {
      if (!uris.some(({ fsPath }) => wanted.has(fsPath))) return;
      clearTimeout(quiet);
      quiet = setTimeout(finish, QUIET_MS);
    });
    setTimeout(finish, MAX_WAIT_MS);
  });
}
