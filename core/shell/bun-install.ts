import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { LoadedConfig } from "../config/load-config.ts";
import { tlsSettings } from "../net/certificates.ts";
import { childEnvironment } from "./environment.ts";
import { spawnTree } from "./process-tree.ts";

/** With this variable Axle's executable acts as the bun inside it, so the user needs no Node and no npm. */
export const AS_BUN = { BUN_BE_BUN: "1" };

/** Installs the packages of a folder, and runs none of their scripts. Resolves with the cause if it fails. */
export function bunInstall(
  folder: string,
  args: string[],
  config: LoadedConfig,
  signal: AbortSignal,
): Promise<string | undefined> {
  return download(folder, config, signal, (scratch) => [
    process.execPath,
    "install",
    "--ignore-scripts",
    "--linker=hoisted",
    `--cache-dir=${join(scratch, "cache")}`,
    // The folder's own bunfig.toml could name code to run.
    `--config=${join(scratch, "bunfig.toml")}`,
    ...args,
  ]);
}

/** Runs a program that downloads, with the config's proxy and authorities. Resolves with the cause if it fails. */
export async function download(
  folder: string,
  { config, path }: LoadedConfig,
  signal: AbortSignal,
  argv: (scratch: string) => string[],
): Promise<string | undefined> {
  const scratch = await mkdtemp(join(folder, ".download-"));
  try {
    const { proxy, noProxy, caBundlePath } = config.requestOptions ?? {};
    const authorities = join(scratch, "authorities.pem");
    const { ca } = await tlsSettings({ caBundlePath }, dirname(path));
    await writeFile(authorities, [ca].flat().join("\n"));
    await writeFile(join(scratch, "bunfig.toml"), "");
    const { child, end } = spawnTree(argv(scratch), {
      cwd: folder,
      env: {
        ...(await childEnvironment()),
        ...AS_BUN,
        GIT_TERMINAL_PROMPT: "0",
        NODE_EXTRA_CA_CERTS: authorities,
        ...(caBundlePath && { GIT_SSL_CAINFO: authorities }),
        ...(proxy && { https_proxy: proxy, http_proxy: proxy }),
        ...(noProxy && { no_proxy: noProxy.join(",") }),
      },
      stdio: ["ignore", "ignore", "pipe"],
      signal,
    });
    const [said, code] = await Promise.all([child.stderr.text(), child.exited.finally(end)]);
    signal.throwIfAborted();
    if (code === 0) return undefined;
    const cause = /^(?:error|fatal): (.*)/m.exec(said)?.[1] ?? said.trim().slice(-300);
    return withoutLogin(cause);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

export function withoutLogin(text: string): string {
  return text.replace(/\/\/[^/\s]*@/g, "//");
}
