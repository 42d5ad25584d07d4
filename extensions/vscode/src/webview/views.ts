import * as vscode from "vscode";
import type { ToGui } from "../../../../protocol/gui-messages.ts";
import type { CoreConnection } from "../process/connection.ts";
import { bridge, type GuiActions, type Place } from "./bridge.ts";
import { loadPage } from "./page.ts";

/** A hidden page stays loaded, so that it keeps its place in a long task. */
const KEEP_LOADED = { retainContextWhenHidden: true };

/** The two places where the GUI can be: the sidebar and an editor tab. Each has its own task and draft. */
export function guiViews(context: vscode.ExtensionContext, core: CoreConnection, actions: GuiActions) {
  const saved = context.workspaceState;
  const sidebar: Place = { id: "axle.chat", saved, waiting: [] };
  const tab: Place = { id: "axle.tab", saved, waiting: [] };
  let panel: vscode.WebviewPanel | undefined;
  // VS Code sets `isWorkspaceTrusted` only once a new window is idle, and until then would not show the sidebar.
  void vscode.commands.executeCommand("setContext", "axle.isTrusted", vscode.workspace.isTrusted);

  function fill(view: vscode.WebviewView | vscode.WebviewPanel, place: Place): Promise<void> {
    view.onDidDispose(bridge(view.webview, place, core, actions));
    return loadPage(view.webview, context);
  }

  function fillTab(made: vscode.WebviewPanel): Promise<void> {
    panel = made;
    made.iconPath = vscode.Uri.joinPath(context.extensionUri, "media", "icon.png");
    made.onDidDispose(() => {
      if (panel === made) panel = undefined;
    });
    return fill(made, tab);
  }

  /** Brings the GUI forward with a message: the tab if it is in sight, else the sidebar. */
  async function show(message: ToGui): Promise<void> {
    if (!vscode.workspace.isTrusted || !vscode.workspace.workspaceFolders?.length) {
      return vscode.commands.executeCommand("axle.welcome.focus");
    }
    const place = panel?.visible ? tab : sidebar;
    if (panel?.visible) panel.reveal();
    else await vscode.commands.executeCommand(`${sidebar.id}.focus`);

    if (place.post) place.post(message);
    else place.waiting.push(message);
  }

  async function openTab(): Promise<void> {
    if (panel) return panel.reveal();

    // It opens on the task that the sidebar shows.
    void saved.update(tab.id, saved.get(sidebar.id));
    await fillTab(vscode.window.createWebviewPanel(tab.id, "Axle", vscode.ViewColumn.Beside, KEEP_LOADED));
  }

  const provider = { resolveWebviewView: (view: vscode.WebviewView) => fill(view, sidebar) };
  context.subscriptions.push(
    vscode.window.registerWebviewViewProvider(sidebar.id, provider, { webviewOptions: KEEP_LOADED }),
    vscode.window.registerWebviewPanelSerializer(tab.id, { deserializeWebviewPanel: fillTab }),
  );
  return { show, openTab };
}
