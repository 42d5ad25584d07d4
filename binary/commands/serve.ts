import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Core } from "../../core/core.ts";
import { UserError } from "../../core/errors.ts";
import { randomId } from "../../core/random-id.ts";
import { DEBUG_PORT, debugTokenFile } from "../../protocol/debugging.ts";
import { streamPort } from "../../protocol/stream-port.ts";
import { wholeNumber } from "../parse-arguments.ts";
import { startCore } from "../start-core.ts";
import { exitCodes, stopSignal } from "../terminal/exit.ts";
import { report } from "../terminal/print.ts";
import { idleExit } from "../transports/idle-exit.ts";
import { configFlag, defineCommand } from "./command.ts";

export const command = defineCommand({
  flags: {
    stdio: { help: "Serve one client on standard input and output, and end with it. The default." },
    socket: { value: "PATH", help: "Listen on a Unix socket or a Windows named pipe, until stopped." },
    tcp: { value: "[PORT]", help: `Listen on 127.0.0.1 (port ${DEBUG_PORT}; 0 picks one), until stopped.` },
    config: configFlag,
  },
  details:
    'A TCP client must send a token in "initialize". It is AXLE_TOKEN, or else a new one that is left ' +
    "in AXLE_HOME/run/tcp-PORT.token.",

  async run({ stdio, socket, tcp, config }) {
    if ([stdio, socket, tcp].filter((flag) => flag !== undefined).length > 1) {
      throw new UserError("usage", "Choose one of --stdio, --socket and --tcp.");
    }
    const stopped = stopSignal();
    const idle = Promise.withResolvers<number>();
    let checkIdle: (() => void) | undefined;
    const core = startCore({ configFile: config, onActivity: () => checkIdle?.() });

    try {
      if (tcp !== undefined)
        await serveTcp(core, tcp === "" ? DEBUG_PORT : wholeNumber("--tcp", tcp, 0, 65535));
      else if (socket !== undefined) await serveSocket(core, socket);
      else {
        void core.serve(streamPort(process.stdin, process.stdout));
        checkIdle = idleExit(core, () => idle.resolve(exitCodes.done));
      }
      return await Promise.race([stopped, idle.promise]);
    } finally {
      await core.close();
    }
  },
});

async function serveSocket(core: Core, given: string): Promise<void> {
  const { listenOnPath } = await import("../transports/socket.ts");
  const path = process.platform === "win32" ? given : resolve(given);
  await listenOnPath(core, path);
  report(`Listening on ${path}`);
}

async function serveTcp(core: Core, wanted: number): Promise<void> {
  const { listenOnTcp } = await import("../transports/socket.ts");
  const given = process.env.AXLE_TOKEN || undefined;
  const token = given ?? randomId(24);
  const port = await listenOnTcp(core, wanted, token);
  if (given) return report(`Listening on 127.0.0.1:${port}. The token is AXLE_TOKEN.`);

  const file = join(core.options.home, debugTokenFile(port));
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  rmSync(file, { force: true });
  writeFileSync(file, token, { mode: 0o600, flag: "wx" });
  core.onClose(() => rmSync(file, { force: true }));
  report(`Listening on 127.0.0.1:${port}. The token is in ${file}`);
}
