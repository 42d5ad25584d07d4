import * as vscode from "vscode";
import type { CompletionStatus } from "../../../../protocol/methods/completion.ts";
import type { CoreConnection } from "../process/connection.ts";

const WARNING = new vscode.ThemeColor("statusBarItem.warningBackground");
const LOOKS: Record<CompletionStatus["state"], [text: string, meaning: string]> = {
  ready: ["$(check) Axle Tab", "Tab completion is on"],
  noModel: ["$(circle-slash) Axle Tab", "Tab completion needs a model with the autocomplete role"],
  off: ["$(circle-slash) Axle Tab", "Tab completion is off"],
  snoozed: ["$(bell-slash) Axle Tab", "Tab completion is snoozed"],
  failing: ["$(warning) Axle: no completions", "The completion model does not answer"],
};

/** Tab completion's place in the status bar, and its menu. */
export function completionStatus({ subscriptions }: vscode.ExtensionContext, core: CoreConnection) {
  const item = vscode.window.createStatusBarItem("axle.completion", vscode.StatusBarAlignment.Right);
  Object.assign(item, { name: "Axle Tab Completion", command: "axle.completionMenu" });
  let latest: CompletionStatus | undefined;

  const refresh = () => core.request("completion/status", {}).then(show, () => {});

  function show(status: CompletionStatus): void {
    if (status.snoozedUntil) setTimeout(refresh, status.snoozedUntil - Date.now() + 1000).unref();
    latest = status;
    item.text = LOOKS[status.state][0];
    item.tooltip = [LOOKS[status.state][1], status.error ?? status.model].filter(Boolean).join(": ");
    item.backgroundColor = status.state === "failing" ? WARNING : undefined;
    item.show();
  }

  const listener = core.onDidChange((state) => {
    if (state.type !== "up") return item.hide();
    state.client.on("completion/statusChanged", show);
    state.client.on("config/changed", refresh);
    void refresh();
  });

  async function menu(): Promise<void> {
    const { state, error, disabledLanguages } = await core.request("completion/status", {});
    if (state === "noModel") return vscode.commands.executeCommand("axle.settings");
    const language = vscode.window.activeTextEditor?.document.languageId;
    const toggle = (enabled: boolean, language?: string) => ({
      label: `Turn ${enabled ? "on" : "off"}${language ? ` for ${language}` : ""}`,
      change: { enabled, language },
    });
    const snooze = (label: string, snoozeMinutes: number) => ({ label, change: { snoozeMinutes } });
    const choices: (vscode.QuickPickItem & { change?: object })[] = [
      state === "snoozed" ? snooze("End the snooze", 0) : snooze("Snooze for 30 minutes", 30),
      ...(language ? [toggle(disabledLanguages.includes(language), language)] : []),
      toggle(state === "off"),
      { label: "Open settings and accept rates", detail: error },
    ];
    const choice = await vscode.window.showQuickPick(choices, { title: LOOKS[state][1] });
    if (choice?.change) show(await core.request("completion/configure", choice.change));
    else if (choice) await vscode.commands.executeCommand("axle.settings");
  }

  subscriptions.push(item, listener);
  return { menu, isOff: () => latest?.state === "noModel" || latest?.state === "off" };
}
