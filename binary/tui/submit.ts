import type { ContextItem } from "../../protocol/items.ts";
import type { App } from "./app.ts";
import { setUpModel } from "./flows/set-up-model.ts";
import { commandIn, commandMeant } from "./slash-commands.ts";
import { answerWith } from "./waiting.ts";

async function expandMentions(app: App, text: string): Promise<ContextItem[]> {
  const { items, warnings } = await app.client.request("context/expand", { text });
  if (warnings.length > 0) app.say(warnings.join("\n"), "warning");
  return items;
}

async function needModel(app: App): Promise<void> {
  if (!app.model) await app.readConfig();
  if (!app.model) await setUpModel(app);
  if (!app.model) throw new Error("There is no model to send this to. /setup adds one.");
}

/** What could not be sent goes back into the draft. */
export function submit(app: App): void {
  const { draft, waiting, screen } = app;
  const typed = draft.take();
  if (typed.trim() === "") {
    app.transcript.follow();
    return;
  }

  const work = async (): Promise<unknown> => {
    const { command, rest = typed } = commandIn(typed) ?? (await commandMeant(app, typed)) ?? {};
    if (command && !command.takesMessage) return command.run(app, (await draft.inputOf(rest)).text);
    const input = await draft.inputOf(rest.trimEnd(), (text) => expandMentions(app, text));
    await command?.run(app, "");
    if (rest === "") return;
    if (waiting && !command) return answerWith(app, waiting, input);
    await needModel(app);
    return app.send(input);
  };
  void app.inOrder(work).then((isDone) => {
    if (isDone || commandIn(typed)?.rest === "") return;
    screen.composer.text = [typed, screen.composer.text].filter(Boolean).join("\n");
  });
}
