import { existsSync } from "node:fs";
import { readdir, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import type { LiveConfig } from "../../config/live-config.ts";
import { UserError } from "../../errors.ts";
import { download, hubAddress } from "../../models/local/download.ts";
import { installPackages } from "../../models/local/runtime.ts";
import { fetchFor } from "../../net/fetch.ts";

export const MODEL = "all-MiniLM-L6-v2";
const SOURCE = `Xenova/${MODEL}/resolve/751bff37182d3f1213fa05d7196b954e230abad9`;
const FILES = [
  {
    name: "tokenizer.json",
    size: 711_661,
    sha256: "da0e79933b9ed51798a3ae27893d3c5fa4a201126cef75586296df9b4d2c62a0",
  },
  {
    name: "onnx/model_quantized.onnx",
    size: 22_972_370,
    sha256: "afdb6f1a0e45b715d0bb9b11772f032c399babd23bfc31fed1c170afc848bdb1",
  },
];

const RUNTIME_VERSION = "1.31.1";
const DEPENDENCIES = { "onnxruntime-node": RUNTIME_VERSION, "@huggingface/tokenizers": "0.2.0" };
const SYSTEMS = ["linux-x64", "linux-arm64", "darwin-arm64", "win32-x64", "win32-arm64"];

export function placesIn(home: string): { runtime: string; folder: string; file: string } {
  const folder = join(home, "models", MODEL);
  const runtime = join(home, "runtime", `onnxruntime-${RUNTIME_VERSION}`);
  return { runtime, folder, file: join(folder, "model_quantized.onnx") };
}

export function isInstalled(home: string): boolean {
  const { runtime, folder } = placesIn(home);
  return hasRuntime(runtime) && FILES.every(({ name }) => existsSync(join(folder, basename(name))));
}

/** Does whatever is still needed for the built-in embedding model to be used. The user must have asked for it. */
export async function installModel(home: string, config: LiveConfig, signal: AbortSignal): Promise<void> {
  const system = `${process.platform}-${process.arch}`;
  if (!SYSTEMS.includes(system))
    throw new UserError(
      "model",
      `ONNX Runtime has no binary for ${system}. Use an embedding server such as Ollama.`,
    );

  const loaded = await config.configured();
  const { runtime, folder } = placesIn(home);
  for (const { name, ...known } of FILES) {
    const path = join(folder, basename(name));
    if (existsSync(path)) continue;
    const url = hubAddress(`${SOURCE}/${name}`);
    await download({ url, path, known, fetch: await fetchFor(loaded), progress: () => {}, signal });
  }
  if (!hasRuntime(runtime)) {
    const packages = { name: "onnxruntime-node", folder: runtime, dependencies: DEPENDENCIES, prune };
    await installPackages(packages, loaded, signal);
  }

  const { models } = (await config.configured()).config;
  if (models.some(({ roles }) => roles.includes("embed"))) return;
  const name = models.some((model) => model.name === MODEL) ? `${MODEL} (built in)` : MODEL;
  await config.edit((root) => {
    const listed = Array.isArray(root.models) ? root.models : [];
    root.models = [...listed, { name, provider: "transformers.js", model: MODEL, roles: ["embed"] }];
  });
}

function hasRuntime(runtime: string): boolean {
  return existsSync(join(runtime, "node_modules", "onnxruntime-node"));
}

/** The package holds the binaries of all systems. */
async function prune(modules: string): Promise<void> {
  let folder = join(modules, "onnxruntime-node", "bin", "napi-v6");
  for (const own of [process.platform, process.arch]) {
    for (const name of await readdir(folder))
      if (name !== own) await rm(join(folder, name), { recursive: true });
    folder = join(folder, own);
  }
}
