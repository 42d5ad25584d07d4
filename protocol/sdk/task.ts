import { resolve } from "node:path";
import type { Mode } from "../items.ts";
import type { ToolOffer } from "../methods/plugins.ts";
import type { Link } from "./axle.ts";
import type { Tool } from "./plugin.ts";
import { type Run, type RunOptions, startRun } from "./run.ts";

/** Like an entry of `models` in `config.yaml`. It is never stored. */
export interface InlineModel {
  provider: string;
  model: string;
  apiKey?: string;
  apiBase?: string;
  [key: string]: unknown;
}

export interface TaskOptions {
  mode?: Mode;
  /** A name from the config, or a model of your own. */
  model?: string | InlineModel;
  /** Replaces Axle's guidance. The facts about the workspace and the user's rules stay. */
  systemPrompt?: string;
  /** Paths of plugins, which join the user's for this task. */
  plugins?: string[];
  /** These run in your process. */
  tools?: Tool[];
}

export interface Task {
  id: string;
  /** One more turn of the conversation. */
  run(prompt: string, options?: RunOptions): Run;
  /** Stops following it. It stays in the history. */
  close(): Promise<void>;
}

export async function createTask(link: Link, options: TaskOptions): Promise<Task> {
  const { taskId } = await link.client.request("task/create", { mode: options.mode, model: nameOf(options) });
  try {
    return await equip(link, taskId, options);
  } catch (error) {
    await link.client.request("task/delete", { taskId });
    throw error;
  }
}

export async function openTask(link: Link, taskId: string, options: TaskOptions): Promise<Task> {
  const { client } = link;
  const { seq } = await client.request("task/read", { taskId, limit: 1 });
  await client.request("task/subscribe", { taskId, afterSeq: seq });
  if (options.mode || nameOf(options))
    await client.request("task/update", { taskId, mode: options.mode, model: nameOf(options) });
  return equip(link, taskId, options);
}

function nameOf({ model }: TaskOptions): string | undefined {
  return typeof model === "string" ? model : undefined;
}

async function equip(link: Link, taskId: string, options: TaskOptions): Promise<Task> {
  const parts = {
    model: typeof options.model === "object" ? options.model : undefined,
    systemPrompt: options.systemPrompt,
    plugins: options.plugins?.map((path) => resolve(path)),
    tools: options.tools?.map(offerOf),
  };
  if (Object.values(parts).some((part) => part !== undefined)) {
    await link.client.request("task/equip", { taskId, ...parts });
    link.tools.set(taskId, options.tools ?? []);
  }

  return {
    id: taskId,
    run: (prompt, runOptions = {}) => startRun(link, Promise.resolve(taskId), prompt, runOptions),
    async close() {
      link.tools.delete(taskId);
      await link.client.request("task/unsubscribe", { taskId });
    },
  };
}

function offerOf({ name, description, inputSchema, readOnly, timeoutMs }: Tool): ToolOffer {
  const { toJSONSchema } = inputSchema as { toJSONSchema?(options: object): object };
  if ("~standard" in inputSchema && !toJSONSchema)
    throw new Error(`The inputSchema of ${name} must be a JSON Schema, or come from zod 4.2 or later.`);
  const schema = toJSONSchema?.call(inputSchema, { io: "input" }) ?? inputSchema;
  return { name, description, inputSchema: { ...schema }, readOnly, timeoutMs };
}
