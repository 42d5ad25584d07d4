import { type ClientCommand, findCommand } from "../../../protocol/slash-command.ts";
import type { App } from "../app/app.ts";
import { exportTask } from "../history/export-task.ts";
import { choose } from "./send.ts";

interface SlashCommand extends ClientCommand {
  /** It is offered only in an editor. */
  needsEditor?: boolean;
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

export const commandIn = (text: string) => findCommand(slashCommands, text);
