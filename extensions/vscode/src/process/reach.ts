import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { connect } from "node:net";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { DEBUG_PORT, debugTokenFile } from "../../../../protocol/debugging.ts";
import { messageOf } from "../../../../protocol/errors.ts";
import { spawnableAxle } from "../../../../protocol/npm-shim.ts";
import type { Port } from "../../../../protocol/port.ts";
import { streamPort } from "../../../../protocol/stream-port.ts";

export interface ReachedCore {
  port: Port;
  token?: string;
  /** Says why it went, once the port has ended. */
  lastWords(): string;
}

/** The core is never killed. It ends when its input closes, and first gives a reloaded window time to rejoin. */
export async function startCore(executable: string, log: (line: string) => void): Promise<ReachedCore> {
  // Detached, or it would be ended along with the extension host.
  const options = { cwd: homedir(), detached: true, windowsHide: true };
  const child = spawn(spawnableAxle(executable), ["serve"], options);
  await once(child, "spawn").catch((error) => {
    const advice = 'Install the extension for this platform again, or correct the setting "axle.executable".';
    throw new Error(`Axle's core could not start: ${messageOf(error)}. ${advice}`);
  });

  let lastLine = "";
  createInterface(child.stderr).on("line", (line) => {
    lastLine = line.trim().slice(0, 500) || lastLine;
    log(line);
  });
  child.on("exit", (code, signal) => log(`Core ${child.pid} ended with ${signal ?? `exit code ${code}`}.`));
  log(`Started ${executable} as process ${child.pid}.`);
  return { port: streamPort(child.stdout, child.stdin), lastWords: () => lastLine };
}

/** Joins a core that runs under a debugger. */
export async function dialCore(): Promise<ReachedCore> {
  const { AXLE_DEBUG_PORT, AXLE_HOME, AXLE_TOKEN } = process.env;
  const port = Number(AXLE_DEBUG_PORT || DEBUG_PORT);
  const home = AXLE_HOME?.replace(/^~(?=$|[\\/])/, homedir) || join(homedir(), ".axle");
  try {
    const token = AXLE_TOKEN || (await readFile(join(home, debugTokenFile(port)), "utf8"));
    const socket = connect({ host: "127.0.0.1", port, noDelay: true });
    await once(socket, "connect");
    return { port: streamPort(socket, socket), token, lastWords: () => "" };
  } catch (error) {
    const advice = `Run "axle serve --tcp ${port}". ${messageOf(error)}`;
    throw new Error(`AXLE_DEBUG is set, but no core answers on port ${port}. ${advice}`);
  }
}
