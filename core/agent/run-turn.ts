import { stepCheckpoints } from "../checkpoints/step-checkpoints.ts";
import { worthMasking } from "../config/secrets.ts";
import { messageOf } from "../errors.ts";
import type { TaskGuard } from "../permissions/task-guard.ts";
import { randomId } from "../random-id.ts";
import { subagent } from "../tools/subagent.ts";
import type { Tool } from "../tools/tool.ts";
import { builtInTools } from "../tools/tools.ts";
import type { TaskFiles } from "../workspace/task-files.ts";
import { createCompactor } from "./compaction/compactor.ts";
import type { ContextWindow } from "./compaction/context-window.ts";
import { askEach, type Extension, type Turn } from "./extension.ts";
import { createInbox } from "./inbox.ts";
import { createBudget } from "./limits.ts";
import { type Loop, type Outcome, requestOf, runLoop } from "./loop.ts";
import type { Parent } from "./subagent.ts";
import type { TaskServices } from "./task.ts";
import { ToolSet } from "./tool-set.ts";
import { closeInterruptedCalls, createToolbox } from "./toolbox.ts";

export interface TurnParts {
  services: TaskServices;
  files: TaskFiles;
  guard: TaskGuard;
  window: ContextWindow;
}

/** Puts a loop together from a task's parts, and runs it to its end. A turn that only compacts runs no loop. */
export async function runTurn(turn: Turn, parts: TurnParts): Promise<Outcome> {
  const { task, history, config, signal, warn } = turn;
  const { window } = parts;
  let extensions: Extension[] = [];
  let outcome: Outcome;

  try {
    closeInterruptedCalls(history, task.log);
    warn(config.warnings);
    extensions = await parts.services.extensions(turn).catch((error) => {
      // No hook has seen the message, so it waits in the queue and does not join the history.
      if (turn.input)
        task.log.emit({ type: "message.queued", message: { messageId: randomId(), ...turn.input } });
      throw error;
    });
    const loop = assemble(withSecretsOf(extensions, turn), parts, extensions);
    try {
      outcome = window.asked && !turn.input ? { status: "done" } : await runLoop(loop);
      while (outcome.status === "done" && (window.asked || loop.inbox.hasMessages())) {
        if (window.asked) await loop.compactor.compactIfAsked(await loop.model(), requestOf(loop));
        else outcome = await runLoop(loop);
      }
    } finally {
      loop.budget.settle();
    }
  } catch (error) {
    outcome = signal.aborted ? { status: "cancelled" } : { status: "failed", error: messageOf(error) };
  }

  await askEach(extensions, (extension) => extension.afterTurn?.(outcome)).catch((error) =>
    warn([messageOf(error)]),
  );
  return outcome;
}

function withSecretsOf(extensions: Extension[], turn: Turn): Turn {
  const more = extensions.flatMap(({ secrets = [] }) => secrets);
  if (more.every((secret) => turn.config.secrets.includes(secret))) return turn;
  return { ...turn, config: { ...turn.config, secrets: worthMasking([...turn.config.secrets, ...more]) } };
}

function assemble(turn: Turn, { services, files, guard, window }: TurnParts, extensions: Extension[]): Loop {
  const { task, history, config, options, input, model, signal, warn } = turn;
  const { log, prompts, commands, workspace, editor } = task;

  const delegating = subagent(() => parent);
  const offered = (): Tool[] => [
    ...builtInTools,
    delegating,
    ...extensions.flatMap((extension) => extension.tools?.() ?? []),
  ];
  const permissions = guard.beginTurn({ ...options, config, tools: offered().map(({ name }) => name), warn });
  const limits = config.config.limits;
  const shared = { log, workspace, files, commands, secrets: config.secrets, extensions, signal };
  const checkpoints = stepCheckpoints(services.recorder, log, workspace);
  const scope = { ...shared, config, task, checkpoints, indexes: services.indexes, prompts, permissions };
  const budget = createBudget({
    turn: { ...limits.turn, ...options.limits },
    task: limits.task,
    log,
    history,
    prompts,
    warn,
  });
  const parent: Parent = { turn, scope, budget, writing: Promise.resolve() };

  return {
    model,
    tools: createToolbox(new ToolSet(offered, history), history, scope),
    inbox: createInbox({ ...shared, history, editor, permissions, model }, input),
    compactor: createCompactor({ ...shared, history, config, window }),
    budget,
    extensions,
    history,
    log,
    signal,
  };
}
