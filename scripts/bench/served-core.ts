import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { type Client, createClient } from "../../protocol/client.ts";
import { streamPort } from "../../protocol/stream-port.ts";
import { PROTOCOL_VERSION } from "../../protocol/version.ts";
import { axleLaunch } from "./agents/axle.ts";
import { furnishHome } from "./trial.ts";

type Env = Record<string, string | undefined>;

export interface ServedCore extends AsyncDisposable {
  client: Client;
  pid: number;
}

/** The environment of a new home with one model. */
export async function newHome(scratch: string, modelUrl: string, settings: object = {}): Promise<Env> {
  const home = await mkdtemp(join(scratch, "home-"));
  return furnishHome(home, axleLaunch({ program: [], home, modelUrl, prompt: "" }, [], settings));
}

export async function serveCore(executable: string, cwd: string, env: Env): Promise<ServedCore> {
  const child = spawn(executable, ["serve"], { cwd, env, stdio: ["pipe", "pipe", "inherit"] });
  const exited = new Promise((resolve) => child.on("close", resolve));
  const client = createClient(streamPort(child.stdout, child.stdin));
  const hello = { protocolVersion: PROTOCOL_VERSION, client: { name: "bench" }, workspaceRoots: [cwd] };
  await client.request("initialize", hello);
  return {
    client,
    pid: child.pid as number,
    async [Symbol.asyncDispose]() {
      child.stdin.end();
      await exited;
    },
  };
}

/** Starts `axle serve` for one folder, with this process's environment and a home that may be empty. */
export function serveFolder(executable: string, root: string, home: string): Promise<ServedCore> {
  return serveCore(executable, root, { ...process.env, AXLE_HOME: home, AXLE_DISCOVER: "0" });
}

/** Runs one turn of a new task to its end, with all allowed. */
export async function runTurn(client: Client, text: string, steps?: number): Promise<void> {
  const { taskId } = await client.request("task/create", {});
  const ended = Promise.withResolvers<void>();
  const stop = client.on("task/event", ({ event }) => {
    if (event.type !== "turn.completed") return;
    if (event.status === "done") ended.resolve();
    else ended.reject(new Error(`The turn ended as ${event.status}: ${event.error}`));
  });
  await client.request("turn/start", { taskId, text, yes: true, limits: { steps } });
  await ended.promise.finally(stop);
}

/** `RssAnon` leaves out the pages of the executable, which all cores share and the system can drop. NaN outside Linux. */
export function megabytesOf(pid: number, field: "VmRSS" | "RssAnon"): number {
  if (process.platform !== "linux") return Number.NaN;
  const status = readFileSync(`/proc/${pid}/status`, "latin1");
  return (Number(new RegExp(`^${field}:\\s+(\\d+)`, "m").exec(status)?.[1]) * 1024) / 1e6;
}

/** The CPU time of the threads that it has now. NaN outside Linux. */
export function cpuMsByThread(pid: number): Map<string, number> {
  if (process.platform !== "linux") return new Map([["", Number.NaN]]);
  const timeOf = (thread: string) =>
    Number.parseFloat(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "latin1"));
  return new Map(readdirSync(`/proc/${pid}/task`).map((thread) => [thread, timeOf(thread) / 1e6]));
}
