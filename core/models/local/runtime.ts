import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { LoadedConfig } from "../../config/load-config.ts";
import { UserError } from "../../errors.ts";
import { bunInstall } from "../../shell/bun-install.ts";

const VERSION = "3.21.1";

const BINARIES: Record<string, string> = {
  "linux-x64": "linux-x64",
  "linux-arm64": "linux-arm64",
  "darwin-arm64": "mac-arm64-metal",
  "darwin-x64": "mac-x64",
  "win32-x64": "win-x64",
  "win32-arm64": "win-arm64",
};

/** It exists only once it is complete. */
export function runtimeFolder(home: string): string {
  return join(home, "runtime", `node-llama-cpp-${VERSION}`);
}

export function hasRuntime(home: string): boolean {
  return existsSync(join(runtimeFolder(home), "node_modules", "node-llama-cpp"));
}

export interface Packages {
  /** The one that matters. */
  name: string;
  folder: string;
  dependencies: Record<string, string>;
  /** Deletes from `node_modules` what is never used. */
  prune(modules: string): Promise<void>;
}

export async function installRuntime(home: string, loaded: LoadedConfig, signal: AbortSignal): Promise<void> {
  const name = "node-llama-cpp";
  const dependencies = Object.fromEntries(packages().map((each) => [each, VERSION]));
  // The source of llama.cpp, which Axle never compiles.
  const prune = (modules: string) => rm(join(modules, name, "llama", "gitRelease.bundle"), { force: true });
  await installPackages({ name, folder: runtimeFolder(home), dependencies, prune }, loaded, signal);
}

/** From npm. The folder appears only once it is complete. */
export async function installPackages(
  { name, folder, dependencies, prune }: Packages,
  config: LoadedConfig,
  signal: AbortSignal,
): Promise<void> {
  await mkdir(dirname(folder), { recursive: true });
  const aside = await mkdtemp(`${folder}.part-`);
  try {
    await writeFile(join(aside, "package.json"), JSON.stringify({ private: true, dependencies }));
    // The optional packages are the binaries for every GPU, which come to about a gigabyte.
    const cause = await bunInstall(aside, ["--omit=optional", "--omit=peer"], config, signal);
    if (cause !== undefined) {
      throw new UserError(
        "model",
        `${name} could not be installed: ${cause}. Check the network, and any registry in your .npmrc.`,
      );
    }

    await prune(join(aside, "node_modules"));
    // Another window may have finished first.
    if (existsSync(join(folder, "node_modules", name))) return;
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
