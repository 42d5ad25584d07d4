import * as vscode from "vscode";
import type { ToGui } from "../../../../protocol/gui-messages.ts";
import type { CoreConnection } from "../process/connection.ts";
import type { GuiActions } from "./actions.ts";
import { Bridge } from "./bridge.ts";
import { loadPage } from "./page.ts";

const SIDEBAR = "axle.chat";
const TAB = "axle.tab";
/** A hidden page stays loaded, so that it keeps its place in a long task. */
const KEEP_LOADED = { retainContextWhenHidden: true };

/** The two places where the GUI can be: the sidebar and an editor tab. Each has its own task and draft. */
export class GuiViews implements vscode.Disposable {
  private readonly registrations: vscode.Disposable;
  private sidebar?: Bridge;
  private tab?: { panel: vscode.WebviewPanel; bridge: Bridge };
  /** For a sidebar that VS Code has yet to create. */
  private readonly waiting: ToGui[] = [];

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly core: CoreConnection,
    private readonly actions: GuiActions,
  ) {
    this.registrations = vscode.Disposable.from(
      vscode.window.registerWebviewViewProvider(
        SIDEBAR,
        { resolveWebviewView: (view) => this.fillSidebar(view) },
        { webviewOptions: KEEP_LOADED },
      ),
      vscode.window.registerWebviewPanelSerializer(TAB, {
        deserializeWebviewPanel: (panel) => this.fillTab(panel),
      }),
    );
  }

  /** Brings the GUI forward with a message: the tab if it is in sight, else the sidebar. */
  async show(message: ToGui): Promise<void> {
    if (!vscode.workspace.isTrusted || !vscode.workspace.workspaceFolders?.length) {
      await vscode.commands.executeCommand("axle.welcome.focus");
    } else if (this.tab?.panel.visible) {
      this.tab.panel.reveal();
      this.tab.bridge.send(message);
    } else {
      await vscode.commands.executeCommand(`${SIDEBAR}.focus`);
      if (this.sidebar) this.sidebar.send(message);
      else this.waiting.push(message);
    }
  }

  async openTab(): Promise<void> {
    if (this.tab) return this.tab.panel.reveal();

    // It opens on the task that the sidebar shows.
    const { workspaceState } = this.context;
    void workspaceState.update(TAB, workspaceState.get(SIDEBAR));
    await this.fillTab(vscode.window.createWebviewPanel(TAB, "Axle", vscode.ViewColumn.Beside, KEEP_LOADED));
  }

  dispose(): void {
    this.registrations.dispose();
  }

  private fillSidebar(view: vscode.WebviewView): Promise<void> {
    const bridge = this.join(view, SIDEBAR);
    this.sidebar = bridge;
    for (const message of this.waiting.splice(0)) bridge.send(message);
    view.onDidDispose(() => {
      if (this.sidebar === bridge) this.sidebar = undefined;
    });
    return loadPage(view.webview, this.context);
  }

  private fillTab(panel: vscode.WebviewPanel): Promise<void> {
    panel.iconPath = vscode.Uri.joinPath(this.context.extensionUri, "media", "axle.svg");
    this.tab = { panel, bridge: this.join(panel, TAB) };
    panel.onDidDispose(() => {
      if (this.tab?.panel === panel) this.tab = undefined;
    });
    return loadPage(panel.webview, this.context);
  }

  private join(view: vscode.WebviewView | vscode.WebviewPanel, key: string): Bridge {
    const { workspaceState } = this.context;
    const bridge = new Bridge(view.webview, this.core, this.actions, {
      read: () => workspaceState.get(key),
      write: (state) => workspaceState.update(key, state),
    });
    view.onDidDispose(() => bridge.dispose());
    return bridge;
  }
}
