import { mkdtemp, rm } from "node:fs/promises";
import { connect, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { childEnvironment } from "../shell/environment.ts";
import { spawnTree } from "../shell/process-tree.ts";
import { DevTools } from "./devtools.ts";
import { findBrowser } from "./find-browser.ts";

const FLAGS =
  `--headless --remote-debugging-pipe --no-startup-window --no-first-run --no-default-browser-check
  --disable-background-networking --disable-component-update --disable-sync --disable-extensions
  --disable-default-apps --disable-breakpad --disable-domain-reliability --no-pings --disable-quic
  --disable-dev-shm-usage --password-store=basic --use-mock-keychain --mute-audio --deny-permission-prompts
  --disable-features=MediaRouter,Translate,OptimizationHints,AutofillServerCommunication,HttpsUpgrades
  --webrtc-ip-handling-policy=disable_non_proxied_udp --proxy-bypass-list=<-loopback>`.split(/\s+/);

export interface Chrome {
  devTools: DevTools;
  /** The end of what it has printed. */
  complaints(): string;
  close(): Promise<void>;
}

function socketOn(fd: number | null | undefined): Socket {
  return connect({ fd } as never);
}

/** Starts the user's browser with an empty profile. Pipes, unlike a port, give no other user control of it. */
export async function launchChrome(relayPort: number): Promise<Chrome> {
  const env = await childEnvironment();
  const program = findBrowser(env);
  const profile = await mkdtemp(join(tmpdir(), "axle-browser-"));
  const argv = [
    program,
    ...FLAGS,
    `--user-data-dir=${profile}`,
    `--proxy-server=socks5://127.0.0.1:${relayPort}`,
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    // Chrome refuses to start its sandbox as root.
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
  const { child, end } = spawnTree(argv, {
    cwd: profile,
    env: { ...env, CHROME_CONFIG_HOME: profile, XDG_CACHE_HOME: profile },
    stdio: ["ignore", "ignore", "pipe", "socket-fd", "socket-fd"],
  });

  let printed = "";
  void (async () => {
    for await (const chunk of child.stderr) printed = (printed + Buffer.from(chunk)).slice(-600);
  })().catch(() => {});

  const [output, input] = [socketOn(child.stdio[3]), socketOn(child.stdio[4])];
  const devTools = new DevTools(output, input);
  return {
    devTools,
    complaints: () => printed.trim(),
    async close() {
      devTools.close();
      for (const socket of [output, input]) socket.destroy();
      await end();
      await rm(profile, { recursive: true, force: true, maxRetries: 5 }).catch(() => {});
    },
  };
}
