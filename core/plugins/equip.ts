import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { ToolOffer } from "../../protocol/methods/plugins.ts";
import type { ParsedParams } from "../../protocol/methods.ts";
import type { Task } from "../agent/task.ts";
import type { Call } from "../api/handler.ts";
import type { Session } from "../api/session.ts";
import { ModelConfig } from "../config/schema.ts";
import { describeIssues } from "../describe-issues.ts";
import { ToolError, UserError } from "../errors.ts";
import { openModel } from "../models/open-model.ts";
import type { Tool } from "../tools/tool.ts";
import { builtInTools } from "../tools/tools.ts";
import { withOwnModel } from "./equipment.ts";
import { outsideTool } from "./outside-tool.ts";

export async function equip(
  task: Task,
  given: ParsedParams<"task/equip">,
  { core, session, signal }: Call,
): Promise<void> {
  const { systemPrompt: guidance, plugins: paths = [], tools: offers = [] } = given;
  if (guidance !== undefined && task.log.view.task.status !== "new")
    throw new UserError(
      "usage",
      "systemPrompt: this task has begun, so its prompt is fixed. Start a new task.",
    );

  const plugins = paths.map((path) => resolve(task.workspace.root, path));
  const missing = plugins.find((path) => !existsSync(path));
  if (missing) throw new UserError("usage", `plugins: ${missing} does not exist. Check the path.`);

  const names = [...builtInTools, ...offers].map(({ name }) => name);
  const taken = names.find((name, at) => names.indexOf(name) < at);
  if (taken) throw new UserError("usage", `tools: the name "${taken}" is taken. Rename that tool.`);

  const model = given.model && modelOf(given.model);
  if (model) await openModel(withOwnModel(await core.config(task.workspace), model), model.name, signal);

  const tools = offers.map((offer) => clientTool(offer, task.id, session));
  task.equipment = { model, plugins, extension: { guidance, tools: () => tools } };
}

function modelOf(entry: Record<string, unknown>): ModelConfig {
  const parsed = ModelConfig.safeParse({ name: entry.model, ...entry });
  if (!parsed.success) throw new UserError("usage", `The model is wrong. ${describeIssues(parsed.error)}`);
  return parsed.data;
}

function clientTool(offer: ToolOffer, taskId: string, session: Session): Tool {
  const { name, timeoutMs = 30_000 } = offer;
  return outsideTool(offer, async (input, signal) => {
    if (session.signal.aborted) throw new ToolError(`The program that supplied ${name} has gone.`);
    return (await session.askHost("host/callTool", { taskId, name, input }, signal, timeoutMs)).text;
  });
}
