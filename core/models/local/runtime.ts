import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { LoadedConfig } from "../../config/load-config.ts";
import { UserError } from "../../errors.ts";
import { tlsSettings } from "../../net/certificates.ts";
import { spawnTree } from "../../shell/process-tree.ts";

const VERSION = "3.21.1";

const BINARIES: Record<string, string> = {
  "linux-x64": "linux-x64",
  "linux-arm64": "linux-arm64",
  "darwin-arm64": "mac-arm64-metal",
  "darwin-x64": "mac-x64",
  "win32-x64": "win-x64",
  "win32-arm64": "win-arm64",
};

/** With this variable Axle's executable acts as the bun inside it, so the user needs no Node and no npm. */
export const AS_BUN = { BUN_BE_BUN: "1" };

/** It exists only once it is complete. */
export function runtimeFolder(home: string): string {
  return join(home, "runtime", `node-llama-cpp-${VERSION}`);
}

export function hasRuntime(home: string): boolean {
  return existsSync(join(runtimeFolder(home), "node_modules", "node-llama-cpp"));
}

export async function installRuntime(
  home: string,
  { config, path }: LoadedConfig,
  signal: AbortSignal,
): Promise<void> {
  const folder = runtimeFolder(home);
  const dependencies = Object.fromEntries(packages().map((name) => [name, VERSION]));
  await mkdir(dirname(folder), { recursive: true });
  const aside = await mkdtemp(`${folder}.part-`);
  try {
    await writeFile(join(aside, "package.json"), JSON.stringify({ private: true, dependencies }));
    const cache = join(aside, "cache");
    // The optional packages are the binaries for every GPU, which come to about a gigabyte.
    const flags = [
      "--omit=optional",
      "--omit=peer",
      "--ignore-scripts",
      "--linker=hoisted",
      `--cache-dir=${cache}`,
    ];
    const { proxy, noProxy, caBundlePath } = config.requestOptions ?? {};
    const authorities = join(aside, "authorities.pem");
    const { ca } = await tlsSettings({ caBundlePath }, dirname(path));
    await writeFile(authorities, [ca].flat().join("\n"));
    const { child, end } = spawnTree([process.execPath, "install", ...flags], {
      cwd: aside,
      env: {
        ...process.env,
        ...AS_BUN,
        NODE_EXTRA_CA_CERTS: authorities,
        ...(proxy && { https_proxy: proxy, http_proxy: proxy }),
        ...(noProxy && { no_proxy: noProxy.join(",") }),
      },
      stdio: ["ignore", "ignore", "pipe"],
      signal,
    });
    const [said, code] = await Promise.all([child.stderr.text(), child.exited]);
    await end();
    signal.throwIfAborted();
    if (code !== 0) {
      const cause = (/^error: (.*)/m.exec(said)?.[1] ?? said.trim().slice(-300)).replace(
        /\/\/[^/\s]*@/g,
        "//",
      );
      throw new UserError(
        "model",
        `node-llama-cpp could not be installed: ${cause}. Check the network, and any registry in your .npmrc.`,
      );
    }

    for (const spent of [cache, authorities]) await rm(spent, { recursive: true, force: true });
    // The source of llama.cpp, which Axle never compiles.
    await rm(join(aside, "node_modules", "node-llama-cpp", "llama", "gitRelease.bundle"), { force: true });
    // Another window may have finished first.
    if (hasRuntime(home)) return;
    await rm(folder, { recursive: true, force: true });
    await rename(aside, folder);
  } finally {
    await rm(aside, { recursive: true, force: true });
  }
}

function packages(): string[] {
  const system = `${process.platform}-${process.arch}`;
  const binary = BINARIES[system];
  if (!binary)
    throw new UserError("model", `llama.cpp has no ready binary for ${system}. Use a server such as Ollama.`);
  const binaries = mayHaveVulkan(system) ? [binary, `${binary}-vulkan`] : [binary];
  return ["node-llama-cpp", ...binaries.map((name) => `@node-llama-cpp/${name}`)];
}

/** Vulkan serves the GPUs of all makers, and unlike CUDA it needs only their driver. */
function mayHaveVulkan(system: string): boolean {
  if (system === "win32-x64")
    return existsSync(join(process.env.SystemRoot ?? "", "System32", "vulkan-1.dll"));
  return system === "linux-x64" && ["/dev/dri/renderD128", "/dev/nvidiactl"].some((path) => existsSync(path));
}
