import * as vscode from "vscode";
import type { Params } from "../../../protocol/methods.ts";
import { type DiffView, rightSideOf } from "./diff-view.ts";
import type { CoreConnection } from "./process/connection.ts";
import { withoutLinks } from "./show-error.ts";

interface Offer {
  change: Params<"code/apply">;
  view: vscode.Uri;
  accepted?: boolean;
}

/** "Apply" on a code block: the core works out the change, and it is made once the user has seen and accepted it. */
export class CodeOffers implements vscode.Disposable {
  private latest?: Offer;
  private readonly listeners = vscode.Disposable.from(
    vscode.window.tabGroups.onDidChangeTabs(() => this.updateButton()),
    vscode.window.tabGroups.onDidChangeTabGroups(() => this.updateButton()),
  );

  constructor(
    private readonly core: CoreConnection,
    private readonly diffs: DiffView,
  ) {}

  async offer(code: string, path: string | undefined): Promise<void> {
    const change = await (await this.core.client()).request("code/propose", { code, path });
    const offer = { change, view: await this.diffs.show(change, "apply this?") };
    this.latest = offer;
    this.updateButton();

    const question = withoutLinks(`Apply this change to ${vscode.workspace.asRelativePath(change.path)}?`);
    const answer = await vscode.window.showInformationMessage(question, "Apply", "Discard");
    if (answer === "Discard") await this.diffs.close(offer.view);
    else if (answer === "Apply") await this.accept(offer);
  }

  async acceptActive(): Promise<void> {
    if (this.active) await this.accept(this.active);
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private get active(): Offer | undefined {
    const shown = rightSideOf(vscode.window.tabGroups.activeTabGroup.activeTab);
    return shown === this.latest?.view.toString() ? this.latest : undefined;
  }

  private async accept(offer: Offer): Promise<void> {
    // The notification outlives the button in the view's title.
    if (offer.accepted) return;
    offer.accepted = true;
    const { change, view } = offer;
    await (await this.core.client()).request("code/apply", change);
    await this.diffs.close(view);
    await vscode.window.showTextDocument(vscode.Uri.file(change.path));
  }

  private updateButton(): void {
    void vscode.commands.executeCommand("setContext", "axle.codeOffered", this.active !== undefined);
  }
}
