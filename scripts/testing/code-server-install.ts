import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { mustRun, shellEnvironment } from "../package/npm.ts";

const VERSION = "4.139.1";
/** code-server runs on one major version of Node, which need not be the machine's. */
const NODE_VERSION = "24";
const NODE_PACKAGE = `node-linux-${process.arch}`;

const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache");
const folder = join(cache, "axle", `code-server-${VERSION}`);
const nodeFolder = join(folder, "node", "node_modules", NODE_PACKAGE);
const finishedMark = join(folder, "installed");

export const codeServerProgram = {
  node: join(nodeFolder, "bin", "node"),
  entry: join(folder, "server", "node_modules", "code-server", "out", "node", "entry.js"),
};

/** Elsewhere, code-server would need a Node and build tools that this script does not fetch. */
export const canRunCodeServer = process.platform === "linux";

/** Takes a few minutes the first time, as it compiles VS Code's native modules. */
export async function installCodeServer(): Promise<void> {
  if (!canRunCodeServer || existsSync(finishedMark)) return;

  if (spawnSync("pkg-config", ["--exists", "krb5"]).status !== 0) {
    throw new Error("The VS Code tests need the system packages libkrb5-dev and pkg-config. Install them.");
  }

  console.log(`Installing code-server ${VERSION} in ${folder}, once, for the VS Code tests.`);
  await install(join(folder, "node"), `${NODE_PACKAGE}@${NODE_VERSION}`, {});
  await install(join(folder, "server"), `code-server@${VERSION}`, {
    PATH: `${dirname(codeServerProgram.node)}${delimiter}${process.env.PATH}`,
    npm_config_nodedir: nodeFolder,
    // Its install script refuses to run as root without this.
    npm_config_unsafe_perm: "true",
    // For node-gyp, which otherwise compiles on one core.
    JOBS: "max",
  });
  writeFileSync(finishedMark, "");
}

async function install(prefix: string, name: string, env: Record<string, string>): Promise<void> {
  mkdirSync(prefix, { recursive: true });
  const command = ["npm", "install", "--no-audit", "--no-fund", "--prefix", prefix, name];
  // code-server reads Node's version from npm's user agent, and would inherit that of `npm test`.
  await mustRun(command, prefix, { ...shellEnvironment(), ...env });
}
