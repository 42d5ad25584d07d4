import type { App } from "../app/app.ts";
import { exportTask } from "../history/export-task.ts";
import { choose } from "./send.ts";

export interface SlashCommand {
  name: string;
  description: string;
  /** It is offered only while a task is open. */
  needsTask?: boolean;
  /** It is offered only in an editor. */
  needsEditor?: boolean;
  /** Text after the command is sent as a message, once the command has run. */
  takesMessage?: boolean;
  /** Text after the command is for the command itself. */
  takesText?: boolean;
  /** Gives false when it failed. What was typed then stays in the draft. */
  run(app: App, text?: string): unknown;
}

export const MODEL_PICKER_ID = "model-picker";

function exportOpenTask(app: App): unknown {
  const task = app.state.get().view?.task;
  return task && exportTask(app, task);
}

function compactOpenTask(app: App, focus?: string): unknown {
  const { taskId } = app.state.get();
  return (
    taskId && app.attempt((client) => client.request("task/compact", { taskId, focus: focus || undefined }))
  );
}

function editSelection(app: App, instruction?: string): boolean {
  if (app.host.isEditor) app.host.post({ type: "inlineEdit", instruction: instruction || undefined });
  else app.update({ error: "/edit changes the selection in an editor. Here, just say what to change." });
  return app.host.isEditor;
}

/** The commands that the page carries out itself. Any other message that starts with `/` goes to the core. */
export const slashCommands: SlashCommand[] = [
  { name: "new", description: "Start a new task", takesMessage: true, run: (app) => app.openTask() },
  {
    name: "plan",
    description: "Read and plan; change nothing",
    takesMessage: true,
    run: (app) => choose(app, { mode: "plan" }),
  },
  {
    name: "act",
    description: "Edit files and run commands",
    takesMessage: true,
    run: (app) => choose(app, { mode: "act" }),
  },
  {
    name: "model",
    description: "Choose the model",
    run: () => document.getElementById(MODEL_PICKER_ID)?.click(),
  },
  {
    name: "compact",
    description: "Summarise to free the model's window",
    needsTask: true,
    takesText: true,
    run: compactOpenTask,
  },
  {
    name: "edit",
    description: "Change the selected code in place",
    needsEditor: true,
    takesText: true,
    run: editSelection,
  },
  { name: "history", description: "Find an earlier task", run: (app) => app.show("history") },
  { name: "settings", description: "Models and permissions", run: (app) => app.show("settings") },
  { name: "rules", description: "See and switch rules and skills", run: (app) => app.show("rules") },
  { name: "hooks", description: "Create and switch hooks", run: (app) => app.show("hooks") },
  { name: "mcp", description: "Manage MCP servers", run: (app) => app.show("mcp") },
  { name: "export", description: "Save this task as Markdown", needsTask: true, run: exportOpenTask },
  { name: "help", description: "Keys and commands", run: (app) => app.show("help") },
];

export function commandIn(text: string): { command: SlashCommand; rest: string } | undefined {
  const [, name, rest = ""] = /^\/(\S+)\s*(.*)$/s.exec(text) ?? [];
  const command = slashCommands.find((each) => each.name === name?.toLowerCase());
  return command && (rest === "" || command.takesMessage || command.takesText)
    ? { command, rest }
    : undefined;
}
