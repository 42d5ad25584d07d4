import { type ClientCommand, findCommand } from "../../protocol/slash-command.ts";
import { unknownWord } from "../unknown-word.ts";
import type { App } from "./app.ts";
import { inform } from "./dialog.ts";
import { pickTask } from "./flows/history.ts";
import { reverse, rewind, showChanges } from "./flows/restore.ts";
import { setUpModel } from "./flows/set-up-model.ts";
import { pickLevel, pickModel, showUsage } from "./flows/settings.ts";
import { reviewTrust } from "./flows/trust.ts";
import { dim, indent, type Line, span, wrap } from "./text/line.ts";

interface SlashCommand extends ClientCommand {
  run(app: App, text: string): unknown;
}

const KEYS = {
  Enter: "Send. During a turn the message is queued",
  "Ctrl+J": "New line. So are Alt+Enter, Shift+Enter and \\ Enter",
  Esc: "Stop the turn",
  "Shift+Tab": "Switch between plan and act",
  "↑ ↓": "Earlier messages",
  "PgUp PgDn": "Scroll, as the wheel does",
  "Ctrl+O": "Unfold all tool calls and thoughts. A click unfolds one",
  "Ctrl+V": "Paste a picture. So does Alt+V, or dropping its file",
  "Shift+drag": "Select text",
  "Ctrl+D": "Leave",
};

export const slashCommands: SlashCommand[] = [
  { name: "new", description: "Start a new task", takesMessage: true, run: (app) => app.open(undefined) },
  { name: "history", description: "Open an earlier or a live task", run: (app) => pickTask(app) },
  {
    name: "plan",
    description: "Read and plan; change nothing",
    takesMessage: true,
    run: (app) => app.choose({ mode: "plan" }),
  },
  {
    name: "act",
    description: "Edit files and run commands",
    takesMessage: true,
    run: (app) => app.choose({ mode: "act" }),
  },
  { name: "accept", description: "Switch to act, and carry out the plan", needsTask: true, run: acceptPlan },
  { name: "model", description: "Choose the model", takesText: true, run: pickModel },
  { name: "permissions", description: "Choose how much needs your approval", run: pickLevel },
  { name: "diff", description: "Show all that this task changed", needsTask: true, run: showChanges },
  {
    name: "undo",
    description: "Take back the last turn's file changes",
    needsTask: true,
    run: (app) => reverse(app, "undo"),
  },
  {
    name: "redo",
    description: "Take back the last undo or rewind",
    needsTask: true,
    run: (app) => reverse(app, "redo"),
  },
  { name: "rewind", description: "Go back to before one of your messages", needsTask: true, run: rewind },
  {
    name: "continue",
    description: "Go on after a stop or a failure",
    needsTask: true,
    run: goOn,
  },
  {
    name: "compact",
    description: "Summarise to free the model's window",
    needsTask: true,
    takesText: true,
    run: ({ client, taskId }, focus) => client.request("task/compact", { taskId, focus: focus || undefined }),
  },
  { name: "cost", description: "Tokens, cost and the model's window", needsTask: true, run: showUsage },
  { name: "copy", description: "Copy the last answer", needsTask: true, run: copyAnswer },
  { name: "setup", description: "Add a model", run: setUpModel },
  {
    name: "trust",
    description: "Review what this folder wants to run",
    run: (app) => reviewTrust(app, true),
  },
  { name: "help", description: "Keys and commands", run: showHelp },
  { name: "exit", description: "Leave", run: (app) => app.exit.resolve(0) },
];

export const commandIn = (text: string) => findCommand(slashCommands, text);

/** What other agents call them. */
const SYNONYMS = new Map([
  ["/quit", "/exit"],
  ["/clear", "/new"],
  ["/resume", "/history"],
  ["/models", "/model"],
]);

/** For a lone `/word` that is none of the terminal's own. A slip is refused, so that it does not go to the model. */
export async function commandMeant(app: App, text: string): Promise<ReturnType<typeof commandIn>> {
  const word = text.trim().toLowerCase();
  if (!/^\/[\w-]+$/.test(word)) return undefined;
  const { prompts } = await app.client.request("prompt/list", {});
  const names = [...prompts, ...slashCommands].map(({ name }) => `/${name.toLowerCase()}`);
  if (names.includes(word)) return undefined;

  const synonym = SYNONYMS.get(word);
  if (synonym) return commandIn(synonym);
  throw unknownWord(`There is no command ${word}.`, word, names, "Type / to see them all.");
}

async function goOn(app: App): Promise<void> {
  const handedTo = app.view?.turn?.handedTo;
  if (handedTo) await app.open(handedTo);
  if (handedTo && app.view?.task.status !== "new") return;
  const { client, taskId, choices } = app;
  app.ownTurnId = (
    await client.request("turn/continue", { taskId, permissions: choices.permissions })
  ).turnId;
}

async function acceptPlan(app: App): Promise<void> {
  if (!app.view || app.mode !== "plan") throw new Error("There is no plan. Ask for one with /plan.");
  await app.choose({ mode: "act" });
  await app.send({ text: "Carry out the plan." });
}

function copyAnswer(app: App): void {
  const answer = app.view?.items.findLast(({ type }) => type === "message");
  if (!answer) throw new Error("There is no answer to copy yet.");
  if (!app.screen.copy(answer.text))
    throw new Error("This terminal lets no program copy. Select with Shift+drag.");
  app.say("The answer was sent to the terminal's clipboard.");
}

function showHelp(app: App): Promise<void> {
  const commands = slashCommands.map(({ name, description }) => [`/${name}`, description]);
  const table = (rows: string[][], width: number): Line[] =>
    rows.flatMap(([key = "", text = ""]) => indent(wrap([dim(text)], width - 14), span(key.padEnd(14))));
  return inform(app, "Keys and commands", (width) => [
    ...table(Object.entries(KEYS), width),
    [],
    ...table(commands, width),
  ]);
}
