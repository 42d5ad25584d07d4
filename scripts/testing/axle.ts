import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { stringify } from "yaml";
import { type Client, createClient, type HostHandlers } from "../../protocol/client.ts";
import type { Event, TaskEvent } from "../../protocol/events.ts";
import type { Item } from "../../protocol/items.ts";
import type { Port } from "../../protocol/port.ts";
import { streamPort } from "../../protocol/stream-port.ts";
import { executablePath, projectRoot } from "../paths.ts";
import { type Script, type ScriptedModel, startScriptedModel } from "./scripted-model.ts";
import { type FileTree, tempFolder, writeFiles } from "./temp-folder.ts";

export const TEST_KEY = "sk-test-0123456789abcdef";

const SOURCE_COMMAND = {
  program: process.execPath,
  args: ["--no-env-file", join(projectRoot, "binary", "main.ts")],
};

export interface Exited {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface AxleProcess {
  child: ChildProcessWithoutNullStreams;
  /** What it has printed so far. */
  output: { stdout: string; stderr: string };
  exited: Promise<Exited>;
}

type EventOf<Type extends Event["type"]> = Extract<Event, { type: Type }>;

export interface TestClient extends Client {
  events: TaskEvent[];
  /** The first matching event that no earlier call returned. Waits for it if need be. */
  next<Type extends Event["type"]>(
    type: Type,
    matches?: (event: EventOf<Type>) => boolean,
  ): Promise<EventOf<Type>>;
  /** The finished items seen so far. */
  items(): Item[];
}

export interface Setting {
  home: string;
  workspace: string;
  model: ScriptedModel;
  env: NodeJS.ProcessEnv;
  start(args: string[], env?: NodeJS.ProcessEnv): AxleProcess;
  /** Runs `axle` to its end, with `input` on its standard input. */
  run(args: string[], options?: { env?: NodeJS.ProcessEnv; input?: string }): Promise<Exited>;
  /** Starts `axle serve`, and initializes a client on its standard streams. */
  serve(host?: HostHandlers): Promise<TestClient & AxleProcess>;
  read(path: string): string;
  /** The text of the last message in the model's request with this index. */
  lastSent(index?: number): string;
}

export interface SettingOptions {
  script?: Script;
  files?: FileTree;
  /** Added to the top level of `config.yaml`. */
  config?: Record<string, unknown>;
  /** Added to the one configured model. */
  modelConfig?: Record<string, unknown>;
  /** Runs the source in place of the executable. It needs no build, and starts more slowly. */
  fromSource?: boolean;
}

/** A new home, a workspace and a scripted model for the built executable. All of it goes away with the test. */
export async function setUp({
  script = [],
  files,
  config,
  modelConfig,
  fromSource,
}: SettingOptions = {}): Promise<Setting> {
  const command = fromSource ? SOURCE_COMMAND : { program: executablePath, args: [] };
  if (!existsSync(command.program)) throw new Error(`${executablePath} is missing. Run "npm run build".`);

  const user = tempFolder();
  const home = join(user, ".axle");
  const workspace = tempFolder(files);
  const model = await startScriptedModel(script);
  onTestFinished(() => model.close());

  const entry = {
    name: "scripted",
    provider: "openai",
    model: "scripted",
    apiBase: model.url,
    apiKey: TEST_KEY,
  };
  writeFiles(home, { "config.yaml": stringify({ models: [{ ...entry, ...modelConfig }], ...config }) });

  // Built up from nothing, so that no key, proxy or config of the person running the tests takes part.
  const { SystemRoot, TEMP, TMPDIR } = process.env;
  // Under `bun --bun`, PATH starts with a folder in which `node` is bun.
  const PATH = process.env.PATH?.replace(/[^:;]*bun-node[^:;]*[:;]/g, "");
  const env = {
    PATH,
    SystemRoot,
    TEMP,
    TMPDIR,
    HOME: user,
    USERPROFILE: user,
    AXLE_HOME: home,
    AXLE_DISCOVER: "0",
    AXLE_KEYCHAIN: "0",
  };
  const start = (args: string[], extra?: NodeJS.ProcessEnv) =>
    startAxle(command.program, [...command.args, ...args], workspace, { ...env, ...extra });

  return {
    home,
    workspace,
    model,
    env,
    start,
    run(args, options) {
      const axle = start(args, options?.env);
      axle.child.stdin.end(options?.input);
      return axle.exited;
    },
    async serve(host = {}) {
      const axle = start(["serve"]);
      return {
        ...axle,
        ...(await connect(streamPort(axle.child.stdout, axle.child.stdin), workspace, { host })),
      };
    },
    read: (path) => readFileSync(join(workspace, path), "utf8"),
    lastSent(index = -1) {
      const content = model.requests.at(index)?.body.messages.at(-1)?.content;
      return typeof content === "string" ? content : JSON.stringify(content);
    },
  };
}

function startAxle(program: string, args: string[], cwd: string, env: NodeJS.ProcessEnv): AxleProcess {
  const child = spawn(program, args, { cwd, env });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    const decoder = new TextDecoder();
    child[name].on("data", (chunk: Buffer) => {
      output[name] += decoder.decode(chunk, { stream: true });
    });
  }
  child.stdin.on("error", () => {});

  const exited = new Promise<Exited>((resolve) => child.on("close", (code) => resolve({ code, ...output })));
  onTestFinished(async () => {
    child.kill();
    await exited;
  });
  return { child, output, exited };
}

export async function connect(
  port: Port,
  workspace: string,
  { host = {}, token }: { host?: HostHandlers; token?: string } = {},
): Promise<TestClient> {
  const client = createClient(port, host);
  const events: TaskEvent[] = [];
  const taken = new Set<TaskEvent>();
  let arrived = Promise.withResolvers<void>();
  client.on("task/event", (payload) => {
    events.push(payload);
    arrived.resolve();
    arrived = Promise.withResolvers();
  });

  await client.request("initialize", {
    protocolVersion: 1,
    client: { name: "test" },
    workspaceRoots: [workspace],
    capabilities: { host: Object.keys(host) },
    token,
  });

  return {
    ...client,
    events,
    items: () => finishedItems(events),
    async next(type, matches = () => true) {
      for (;;) {
        const found = events.find(
          (each) => !taken.has(each) && each.event.type === type && matches(each.event as never),
        );
        if (found) {
          taken.add(found);
          return found.event as never;
        }
        await arrived.promise;
      }
    },
  };
}

/** The events that `axle run --json` printed. */
export function jsonEvents(stdout: string): TaskEvent[] {
  return stdout
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

export function finishedItems(events: TaskEvent[]): Item[] {
  return events.flatMap(({ event }) => (event.type === "item.completed" ? [event.item] : []));
}
