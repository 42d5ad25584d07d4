import * as vscode from "vscode";
import { diffView } from "./diff-view.ts";
import { editorCommands, offerFixes } from "./editor-commands.ts";
import { customProviders } from "./host/custom-providers.ts";
import { hostHandlers } from "./host/handlers.ts";
import { terminalReader } from "./host/terminal-text.ts";
import { completionStatus } from "./inline/completion-status.ts";
import { ghostText } from "./inline/ghost-text.ts";
import { inlineEditing } from "./inline/inline-edits.ts";
import { CoreConnection } from "./process/connection.ts";
import { proposing } from "./proposals.ts";
import { reviewing } from "./review.ts";
import { showingErrors } from "./show-error.ts";
import { editorActions } from "./webview/actions.ts";
import { guiViews } from "./webview/views.ts";

/** Starts no core. That waits until a view, a command or typing needs one. */
export function activate(context: vscode.ExtensionContext) {
  const log = vscode.window.createOutputChannel("Axle", { log: true });
  const readTerminal = terminalReader(context);
  const providers = customProviders();
  const handlers = { ...hostHandlers(context.secrets, readTerminal), ...providers.handlers };
  const core = new CoreConnection(context, handlers, log);
  const diffs = diffView(context);
  const inline = inlineEditing(context, core);
  const status = completionStatus(context, core);
  const review = reviewing(context, core, diffs);
  const showDiff = proposing(context, core, diffs);
  const actions = { ...editorActions(core), ...inline.actions, showReview: review.show, showDiff };
  const views = guiViews(context, core, actions);
  const ghost = ghostText(core, (document) => status.isOff() || inline.isOpen(document));
  context.subscriptions.push(ghost, offerFixes(), log);

  const commands = {
    ...editorCommands(views.show, readTerminal),
    ...review.commands,
    ...inline.commands,
    "axle.focus": () => views.show({ type: "compose" }),
    "axle.newTask": () => views.show({ type: "navigate", to: "newTask" }),
    "axle.history": () => views.show({ type: "navigate", to: "history" }),
    "axle.settings": () => views.show({ type: "navigate", to: "settings" }),
    "axle.openInTab": views.openTab,
    "axle.completionMenu": status.menu,
    "axle.restartCore": () => core.restart(),
    "axle.showLog": () => log.show(),
  };
  for (const [name, run] of Object.entries<(...args: never[]) => unknown>(commands)) {
    context.subscriptions.push(vscode.commands.registerCommand(name, showingErrors(run)));
  }
  return providers.api;
}
