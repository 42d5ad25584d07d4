import { resolve } from "node:path";
import { type Client, createClient } from "../client.ts";
import type { ContextItem } from "../items.ts";
import type { Port } from "../port.ts";
import { PROTOCOL_VERSION } from "../version.ts";
import type { Tool } from "./plugin.ts";
import { type Run, type RunOptions, startRun } from "./run.ts";
import { createTask, openTask, type Task, type TaskOptions } from "./task.ts";

/** A connection to a core. It keeps your program alive until you close it. */
export interface Axle {
  /** Every method of the protocol. */
  client: Client;
  /** One turn of a new task. */
  run(prompt: string, options?: TaskOptions & RunOptions): Run;
  createTask(options?: TaskOptions): Promise<Task>;
  /** A stored task, or one that is open in any window. */
  openTask(id: string, options?: Omit<TaskOptions, "systemPrompt">): Promise<Task>;
  /** What `@provider` gives, for the `context` of a run. */
  context(provider: string, input?: string): Promise<ContextItem[]>;
  /** Cancels the runs that you started, and ends a core that you started. */
  close(): Promise<void>;
}

/** What the tasks and runs of one connection share. */
export interface Link {
  client: Client;
  /** By the id of their task. */
  tools: Map<string, Tool[]>;
  running: Set<Run>;
}

export async function connect(
  port: Port,
  folder: string,
  token?: string,
  signal?: AbortSignal,
): Promise<Axle> {
  const tools: Link["tools"] = new Map();
  const client = createClient(port, {
    async "host/callTool"({ taskId, name, input }, signal) {
      const tool = tools.get(taskId)?.find((each) => each.name === name);
      if (!tool) throw new Error(`This program has no tool ${name} for that task.`);
      const output = await tool.execute(input as never, { sessionId: taskId, signal });
      return { text: typeof output === "string" ? output : (JSON.stringify(output) ?? "Done.") };
    },
  });
  const link: Link = { client, tools, running: new Set() };

  try {
    const greeting = {
      protocolVersion: PROTOCOL_VERSION,
      client: { name: "axle-sdk" },
      workspaceRoots: [resolve(folder)],
      capabilities: { host: ["host/callTool"] },
      token,
    };
    await client.request("initialize", greeting, signal);
  } catch (error) {
    client.close();
    throw error;
  }

  return {
    client,
    createTask: (options = {}) => createTask(link, options),
    openTask: (id, options = {}) => openTask(link, id, options),
    context: async (provider, input) => (await client.request("context/resolve", { provider, input })).items,

    run(prompt, options = {}) {
      const task = createTask(link, options);
      const run = startRun(
        link,
        task.then(({ id }) => id),
        prompt,
        options,
      );
      run.result.finally(async () => (await task).close()).catch(() => {});
      return run;
    },

    async close() {
      await Promise.allSettled([...link.running].map((run) => run.cancel()));
      client.close();
      await client.closed;
    },
  };
}
