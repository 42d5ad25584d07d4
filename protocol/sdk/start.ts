import { spawn } from "node:child_process";
import { resolve } from "node:path";
import { ErrorCodes } from "vscode-jsonrpc";
import { spawnableAxle } from "../npm-shim.ts";
import { streamPort } from "../stream-port.ts";
import { type Axle, connect } from "./axle.ts";
import { commandOnPath } from "./command.ts";

const KEPT_LOG_LENGTH = 2000;

export interface StartOptions {
  /** The workspace. The default is the current folder. */
  folder?: string;
  /** The default is `AXLE_EXECUTABLE`, or else `axle` on the PATH. */
  executable?: string;
  /** In place of `AXLE_HOME`. */
  home?: string;
  /** A file to use in place of the home's `config.yaml`. */
  config?: string;
}

/** Starts a core of your own, which ends when you close it. */
export async function startAxle(options: StartOptions = {}): Promise<Axle> {
  const { folder = ".", home, config } = options;
  const named = options.executable || process.env.AXLE_EXECUTABLE;
  const [executable, ...args] = named ? [named] : commandOnPath(process.env.PATH ?? "", process.platform);
  const child = spawn(
    spawnableAxle(executable),
    [...args, "serve", ...(config ? ["--config", resolve(config)] : [])],
    {
      env: { ...process.env, ...(home && { AXLE_HOME: resolve(home) }) },
      windowsHide: true,
    },
  );
  let log = "";
  child.stderr.on("data", (chunk: Buffer) => {
    log = (log + chunk).slice(-KEPT_LOG_LENGTH);
  });
  const ended = new Promise<string>((resolve) => {
    child.on("error", ({ message }) => resolve(message));
    child.on("close", (code) => resolve(log.trim() || `it ended with code ${code}`));
  });

  try {
    const axle = await connect(streamPort(child.stdout, child.stdin), folder);
    return { ...axle, close: () => axle.close().finally(() => ended) };
  } catch (error) {
    // A refusal comes from a core that works. Anything else means that there is none.
    const isRefusal = !isDisconnection(error);
    child.kill();
    const cause = await ended;
    if (isRefusal) throw error;
    throw new Error(`Cannot start ${executable}: ${cause}. Install Axle, or give its path as "executable".`);
  }
}

function isDisconnection(error: unknown): boolean {
  return (error as { code?: number }).code === ErrorCodes.PendingResponseRejected;
}
