import { Core } from "../core/core.ts";
import { messageOf } from "../core/errors.ts";
import type { Presence } from "../core/store/presence.ts";
import { type Client, createClient, type HostHandlers } from "../protocol/client.ts";
import { portPair } from "../protocol/port.ts";
import { PROTOCOL_VERSION } from "../protocol/version.ts";
import { configSource } from "./config-source.ts";
import { report } from "./terminal/print.ts";

export interface StartOptions {
  configFile?: string;
  workspaceRoots?: string[];
  onActivity?(): void;
}

/** A command that is over in less than this never pays for a socket. Another core waits that long for it. */
const LISTEN_DELAY_MS = 250;

export function startCore({
  configFile,
  workspaceRoots = [process.cwd()],
  onActivity,
}: StartOptions = {}): Core {
  const listen = async (presence: Presence): Promise<void> => {
    try {
      const { listenPrivately } = await import("./transports/private-socket.ts");
      await listenPrivately(core, presence);
    } catch (error) {
      report(`axle: other windows cannot join this core's tasks: ${messageOf(error)}`, "yellow");
    }
  };

  const { home, file, continueHome, discover } = configSource(configFile);
  const core: Core = new Core({
    home,
    continueHome,
    discover,
    configFile: file,
    workspaceRoots,
    onActivity,
    dial: async (address) => (await import("./transports/socket.ts")).dial(address),
    onPresent(presence) {
      const timer = setTimeout(() => listen(presence), LISTEN_DELAY_MS);
      core.onClose(() => clearTimeout(timer));
    },
  });
  return core;
}

/** A client of a core in this process, over the same protocol that an editor speaks. */
export async function joinCore(
  core: Core,
  name: string,
  workspaceRoots: string[] = [],
  host: HostHandlers = {},
): Promise<Client & Disposable> {
  const [near, far] = portPair();
  void core.serve(far);
  const client = createClient(near, host);
  try {
    const capabilities = { host: Object.keys(host) };
    await client.request("initialize", {
      protocolVersion: PROTOCOL_VERSION,
      client: { name },
      workspaceRoots,
      capabilities,
    });
  } catch (error) {
    client.close();
    throw error;
  }
  return { ...client, [Symbol.dispose]: client.close };
}

/** Runs `use` as the client of a core that ends with it. */
export async function withClient<Value>(
  name: string,
  options: StartOptions,
  use: (client: Client, core: Core) => Promise<Value>,
): Promise<Value> {
  const core = startCore(options);
  try {
    return await use(await joinCore(core, name), core);
  } finally {
    await core.close();
  }
}
