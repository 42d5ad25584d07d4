import * as vscode from "vscode";
import { DiffView } from "./diff-view.ts";
import { editorCommands, offerFixes } from "./editor-commands.ts";
import { customProviders } from "./host/custom-providers.ts";
import { hostHandlers } from "./host/handlers.ts";
import { TerminalText } from "./host/terminal-text.ts";
import { completionStatus } from "./inline/completion-status.ts";
import { ghostText } from "./inline/ghost-text.ts";
import { inlineEditing } from "./inline/inline-edits.ts";
import { CoreConnection } from "./process/connection.ts";
import { proposing } from "./proposals.ts";
import { reviewing } from "./review.ts";
import { showingErrors } from "./show-error.ts";
import { guiActions } from "./webview/actions.ts";
import { GuiViews } from "./webview/views.ts";

/** Starts no core. That waits until a view, a command or typing needs one. */
export function activate(context: vscode.ExtensionContext) {
  const log = vscode.window.createOutputChannel("Axle", { log: true });
  const terminalText = new TerminalText();
  const providers = customProviders();
  const handlers = { ...hostHandlers(context.secrets, terminalText), ...providers.handlers };
  const core = new CoreConnection(context, handlers, log);
  const diffs = new DiffView();
  const inline = inlineEditing(core);
  const status = completionStatus(core);
  const ghost = ghostText(core, (document) => status.isOff() || inline.isOpen(document));
  const review = reviewing(core, diffs);
  const proposals = proposing(core, diffs);
  const views = new GuiViews(context, core, guiActions({ core, diffs, inline, review, proposals }));
  context.subscriptions.push(inline, status, ghost);
  context.subscriptions.push(review, proposals, views, diffs, core, terminalText, offerFixes(), log);

  const commands = {
    ...editorCommands(views, terminalText),
    ...review.commands,
    ...inline.commands,
    "axle.focus": () => views.show({ type: "compose" }),
    "axle.newTask": () => views.show({ type: "navigate", to: "newTask" }),
    "axle.history": () => views.show({ type: "navigate", to: "history" }),
    "axle.settings": () => views.show({ type: "navigate", to: "settings" }),
    "axle.openInTab": () => views.openTab(),
    "axle.completionMenu": status.menu,
    "axle.restartCore": () => core.restart(),
    "axle.showLog": () => log.show(),
  };
  for (const [name, run] of Object.entries<(...args: never[]) => unknown>(commands)) {
    context.subscriptions.push(vscode.commands.registerCommand(name, showingErrors(run)));
  }
  return providers.api;
}
