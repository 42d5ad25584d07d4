import { messageOf } from "../errors.ts";
import type { Model } from "../models/model.ts";
import { openModel, openModelFor } from "../models/open-model.ts";
import type { Tool, ToolOutput } from "../tools/tool.ts";
import { builtInTools } from "../tools/tools.ts";
import { TaskFiles } from "../workspace/task-files.ts";
import { displayPath } from "../workspace/workspace.ts";
import { createCompactor } from "./compaction/compactor.ts";
import { ContextWindow } from "./compaction/context-window.ts";
import type { Extension, Turn } from "./extension.ts";
import { History } from "./history.ts";
import { createInbox } from "./inbox.ts";
import type { Budget } from "./limits.ts";
import { type Outcome, runLoop } from "./loop.ts";
import type { CallScope } from "./run-call.ts";
import { subagentLog } from "./subagent-log.ts";
import { ToolSet } from "./tool-set.ts";
import { createToolbox } from "./toolbox.ts";

const ROLE = `You are a subagent: another agent gave you one job, and others may be at work in the same folder. Do that \
job alone. Nobody can answer a question. Your last reply is all that the other agent sees, so put in it what you found \
or changed, with paths, and what you could not do.`;

/** What the subagents of a turn share with it. */
export interface Parent {
  turn: Turn;
  scope: CallScope;
  budget: Budget;
  /** The last edit that any of them began. */
  writing: Promise<unknown>;
}

/** Applies one edit at a time, so that each of two edits to a file sees the other. */
class SubagentFiles extends TaskFiles {
  readonly edited = new Set<string>();

  constructor(private readonly parent: Parent) {
    super(parent.turn.task.workspace, parent.turn.task.editor);
  }

  override async apply(...args: Parameters<TaskFiles["apply"]>): Promise<ToolOutput> {
    const applied = this.parent.writing.then(() => super.apply(...args));
    this.parent.writing = applied.catch(() => {});
    const output = await applied;
    this.edited.add(args[0].path);
    return output;
  }
}

/** Runs the one loop on a history of its own. `itemId` is the parent's call. */
export async function runSubagent(parent: Parent, prompt: string, itemId?: number): Promise<ToolOutput> {
  const { task, config, signal } = parent.turn;
  const { workspace, editor } = task;
  const chosen = await modelFor(parent.turn);
  const model = async () => chosen;
  const log = subagentLog(task.log, itemId);
  const history = new History(log, []);
  const files = new SubagentFiles(parent);

  const turn: Turn = { ...parent.turn, history, model, input: { text: prompt } };
  const extensions = [
    { instructions: () => ROLE },
    ...parent.scope.extensions.map((each) => inherit(each, turn)),
  ];
  const scope = { ...parent.scope, log, files, extensions };
  const offered = (): Tool[] => [
    ...builtInTools.filter(({ name }) => name !== "ask_followup_question"),
    ...extensions.flatMap((extension: Extension) => extension.tools?.() ?? []),
  ];
  // That a command has ended is news for the parent, and is given only once.
  const commands = { running: () => task.commands.running(), takeEnded: () => [] };

  const outcome = await runLoop({
    model,
    tools: createToolbox(new ToolSet(offered, history), history, scope),
    inbox: createInbox({ ...scope, commands, history, editor, model }, turn.input),
    compactor: createCompactor({ ...scope, history, config, window: new ContextWindow() }),
    budget: parent.budget,
    extensions,
    history,
    log,
    signal,
  }).catch((error): Outcome => {
    signal.throwIfAborted();
    return { status: "failed", error: messageOf(error) };
  });

  const edited = [...files.edited].map((path) => displayPath(workspace, path));
  const parts = [
    outcome.error && `The subagent did not finish. ${outcome.error}`,
    lastWords(history),
    edited.length > 0 && `Files that it edited: ${edited.join(", ")}`,
  ];
  return { text: parts.filter(Boolean).join("\n\n"), failed: outcome.status !== "done" };
}

/** A model keeps the wire form of one history, so each subagent opens its own. */
async function modelFor({ config, model, signal }: Turn): Promise<Model> {
  const { name } = await model();
  const hasRole = config.config.models.some(({ roles }) => roles.includes("subagent"));
  return hasRole ? openModelFor(config, "subagent", name, signal) : openModel(config, name, signal);
}

function inherit(extension: Extension, turn: Turn): Extension {
  if (extension.forSubagent) return extension.forSubagent(turn);
  return {
    tools: extension.tools?.bind(extension),
    instructions: extension.instructions?.bind(extension),
    beforeModel: extension.beforeModel?.bind(extension),
    afterModel: extension.afterModel?.bind(extension),
    beforeTool: extension.beforeTool?.bind(extension),
    afterTool: extension.afterTool?.bind(extension),
  };
}

function lastWords({ messages }: History): string | undefined {
  return messages
    .flatMap((message) => (message.role === "assistant" ? [message.parts] : []))
    .map((parts) =>
      parts
        .map((part) => (part.type === "text" ? part.text : ""))
        .join("")
        .trim(),
    )
    .findLast(Boolean);
}
