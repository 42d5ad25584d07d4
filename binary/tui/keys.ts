import type { App } from "./app.ts";
import type { Dialog } from "./dialog.ts";
import { pasteClipboard, pasteIntoDraft } from "./images.ts";
import { submit } from "./submit.ts";

const QUIT_HINT = "Press Ctrl+C again to leave.";
const NEW_LINE_KEYS = ["shift+return", "alt+return", "linefeed", "ctrl+j"];

/** Says whether it took the key. The editor gets the others. */
export function handleKey(app: App, name: string, text: string): boolean {
  const wasWarned = app.note?.text === QUIT_HINT;
  app.note = undefined;
  if (name === "ctrl+z" && process.platform !== "win32") void app.attempt(() => app.screen.suspend());
  else if (name === "ctrl+c") interrupt(app, wasWarned);
  else if (app.dialog) return dialogKey(app.dialog, name, text);
  else return suggestionKey(app, name) || waitingKey(app, name) || chatKey(app, name);
  return true;
}

export function handlePaste(app: App, text: string): void {
  const { dialog } = app;
  const oneLine = (): string =>
    text
      .slice(0, 20_000)
      .replace(/\p{Cc}+/gu, " ")
      .trim();
  if (!dialog) void app.attempt(() => pasteIntoDraft(app, text));
  else if (dialog.secret !== undefined) dialog.secret += oneLine();
  else if (dialog.placeholder !== undefined) app.screen.field.insert(oneLine());
}

function interrupt(app: App, wasWarned: boolean): void {
  if (wasWarned) app.exit.resolve(0);
  else if (app.dialog) app.dialog.cancel();
  else if (app.screen.composer.text !== "") app.draft.take();
  // Whoever only came to look at a turn must not end it by leaving.
  else if (app.isRunning && app.view?.turn?.turnId === app.ownTurnId) stopTurn(app);
  app.say(QUIT_HINT);
}

function stopTurn(app: App): void {
  void app.attempt(() => app.client.request("turn/cancel", { taskId: app.taskId }));
}

function dialogKey(dialog: Dialog, name: string, text: string): boolean {
  if (name === "return") dialog.submit();
  else if (name === "escape") dialog.cancel();
  else if (dialog.panel.key(name) || NEW_LINE_KEYS.includes(name)) return true;
  else if (dialog.secret === undefined) return dialog.placeholder === undefined;
  else if (name === "backspace") dialog.secret = dialog.secret.slice(0, -1);
  else dialog.secret = name === "ctrl+u" ? "" : dialog.secret + text;
  return true;
}

function suggestionKey(app: App, name: string): boolean {
  const { suggestions } = app;
  // The editor reports a change later than the next key of a burst comes.
  if (name === "return" || name === "tab") suggestions.update();
  if (suggestions.pending && (name === "return" || name === "tab")) {
    void suggestions.pending.then(() => {
      handleKey(app, name, "");
      app.screen.redraw();
    });
    return true;
  }
  if (suggestions.options.length === 0) return false;

  if (name === "up" || name === "ctrl+p") suggestions.move(-1);
  else if (name === "down" || name === "ctrl+n") suggestions.move(1);
  else if (name === "escape") suggestions.dismiss();
  else if (name === "tab") suggestions.accept();
  else if (name === "return") return !suggestions.accept()?.isWhole;
  else return false;
  return true;
}

function waitingKey(app: App, name: string): boolean {
  const { waiting } = app;
  if (!waiting) return false;
  if (name === "pageup" || name === "pagedown") return waiting.panel.overflows && waiting.panel.key(name);
  if (app.screen.composer.text.trim() !== "") return false;
  if (name !== "return") return waiting.panel.key(name);
  if (waiting.isArmed) void app.attempt(waiting.choose);
  return true;
}

function chatKey(app: App, name: string): boolean {
  const { draft, transcript } = app;
  const { composer, height } = app.screen;
  const page = Math.max(1, height - 8);

  if (NEW_LINE_KEYS.includes(name)) composer.insert("\n");
  else if (name === "return" && composer.beforeCaret.endsWith("\\")) {
    composer.replaceFrom(composer.beforeCaret.length - 1, "\n");
  } else if (name === "return") submit(app);
  else if (name === "escape" && !transcript.isFollowing) transcript.follow();
  else if (name === "escape" && app.isRunning) stopTurn(app);
  else if (name === "ctrl+d" && composer.text === "") app.exit.resolve(0);
  else if (name === "shift+tab")
    void app.inOrder(() => app.choose({ mode: app.mode === "act" ? "plan" : "act" }));
  else if (name === "ctrl+v" || name === "alt+v") void app.attempt(() => pasteClipboard(app));
  else if (name === "ctrl+o") transcript.toggleAll();
  else if (name === "pageup") transcript.scroll(-page);
  else if (name === "pagedown") transcript.scroll(page);
  else if (name === "up" && composer.text === "" && app.view?.queue.length)
    void app.inOrder(() => withdraw(app));
  else if (name === "up" && (composer.caretRow === 0 || draft.isRecalled)) draft.recall(-1);
  else if (name === "down" && draft.isRecalled) draft.recall(1);
  else return false;
  return true;
}

/** The last queued message goes back into the draft. */
async function withdraw(app: App): Promise<void> {
  const message = app.view?.queue.at(-1);
  if (!message) return;
  await app.client.request("turn/dequeue", { taskId: app.taskId, messageId: message.messageId });
  app.draft.restore(message);
}
