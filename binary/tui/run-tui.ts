import type { Client } from "../../protocol/client.ts";
import { exitCodes, stopSignal } from "../terminal/exit.ts";
import { report } from "../terminal/print.ts";
import { App, type Choices } from "./app.ts";
import { pickTask } from "./flows/history.ts";
import { setUpModel } from "./flows/set-up-model.ts";
import { reviewTrust } from "./flows/trust.ts";
import { frameOf } from "./frame.ts";
import { handleKey, handlePaste } from "./keys.ts";
import { Screen } from "./screen.ts";
import { SPINNER_MS } from "./status.ts";
import { submit } from "./submit.ts";

export interface Opening extends Choices {
  root: string;
  taskId?: string;
  /** Start with a choice among the live tasks. */
  picksLive?: boolean;
  /** The first message. */
  prompt?: string;
  /** Leave as soon as there is a model, or the user gives up. */
  onlySetsUp?: boolean;
}

/** Resolves with the exit code, once the terminal is as it was. */
export async function runTui(client: Client, opening: Opening): Promise<number> {
  const { root, mode, model, permissions } = opening;
  const stopped = stopSignal();
  const screen = await Screen.open();
  const app = new App(client, screen, root, { mode, model, permissions });
  process.on("uncaughtException", app.exit.reject);

  let conversationRows = 0;
  let spinner: ReturnType<typeof setTimeout> | undefined;
  screen.listen({
    frame(width, height) {
      const frame = frameOf(app, width, height);
      conversationRows = frame.conversationRows;
      clearTimeout(spinner);
      if (app.isRunning && !app.waiting) spinner = setTimeout(() => screen.redraw(), SPINNER_MS);
      return frame;
    },
    key: (name, text) => handleKey(app, name, text),
    paste: (text) => handlePaste(app, text),
    wheel(rows, y) {
      const panel = (app.dialog ?? app.waiting)?.panel;
      (panel && y >= conversationRows ? panel : app.transcript).scroll(rows);
    },
    click: (y) => app.transcript.toggleAt(y),
    fail: app.exit.reject,
  });
  if (opening.onlySetsUp) setUpOnly(app).then(app.exit.resolve, app.exit.reject);
  else void app.inOrder(() => begin(app, opening));

  try {
    return await Promise.race([app.exit.promise, stopped]);
  } finally {
    await screen.close();
    if (app.view) report(`Go on with: axle attach ${app.view.task.id}`, "dim");
  }
}

async function setUpOnly(app: App): Promise<number> {
  await setUpModel(app);
  await app.readConfig();
  return app.model ? exitCodes.done : exitCodes.failed;
}

async function begin(app: App, { taskId, picksLive, prompt, mode, model }: Opening): Promise<void> {
  if (taskId !== undefined) await app.open(taskId);
  if (picksLive) await pickTask(app, { liveOnly: true });
  if (prompt) app.draft.restore({ text: prompt });
  await reviewTrust(app);

  const { error, models } = await app.client.request("config/read", {});
  if (error) throw new Error(error.message);
  await app.readConfig();
  const canChat = models.some(
    ({ roles, origin, fault }) => roles.includes("chat") && !(origin === "discovered" && fault),
  );
  if (!canChat && !app.view) await setUpModel(app);

  if (app.view && mode) await app.choose({ mode });
  if (app.view && model) await app.choose({ model });
  if (prompt && app.model) submit(app);
}
