import { spawn } from "node:child_process";
import { once } from "node:events";
import { type Client, createClient } from "../../protocol/client.ts";
import { streamPort } from "../../protocol/stream-port.ts";
import { PROTOCOL_VERSION } from "../../protocol/version.ts";

export interface RunningCore extends AsyncDisposable {
  client: Client;
}

/** Starts `axle serve` for one folder. */
export async function serveFolder(executable: string, root: string, home: string): Promise<RunningCore> {
  const env = { ...process.env, AXLE_HOME: home, AXLE_DISCOVER: "0" };
  const child = spawn(executable, ["serve"], { cwd: root, env, stdio: ["pipe", "pipe", "inherit"] });
  await once(child, "spawn");
  const exited = once(child, "close");

  const client = createClient(streamPort(child.stdout, child.stdin));
  await client.request("initialize", {
    protocolVersion: PROTOCOL_VERSION,
    client: { name: "bench" },
    workspaceRoots: [root],
  });
  return {
    client,
    async [Symbol.asyncDispose]() {
      child.stdin.end();
      await exited;
    },
  };
}
