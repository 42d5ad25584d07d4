import { type LoadedConfig, loadConfig } from "../config/load-config.ts";
import { maskText } from "../config/mask.ts";
import { type ConfigSource, exists } from "../config/sources.ts";
import { messageOf } from "../errors.ts";
import type { Check } from "./check.ts";
import { checkMachine } from "./check-machine.ts";
import { checkNetwork } from "./check-network.ts";
import { testModel } from "./test-model.ts";

/** Checks all that Axle depends on. One failure does not stop the rest. */
export async function* examine(source: ConfigSource, signal: AbortSignal): AsyncGenerator<Check> {
  let loaded: LoadedConfig | undefined;
  try {
    loaded = await loadConfig(source);
    yield* checkConfig(loaded);
  } catch (error) {
    yield { name: "config", status: "failed", message: messageOf(error) };
  }

  for (const result of await checkNetwork(loaded, signal)) {
    yield { ...result, message: maskText(result.message, loaded?.secrets ?? []) };
  }
  if (loaded) yield* checkModels(loaded, signal);
  yield* checkMachine(source.home, source.workspaceRoot, signal);
}

function checkConfig(loaded: LoadedConfig): Check[] {
  const files = (loaded.layers ?? []).map(({ file }) => file.path).filter(exists);
  const warnings = [
    ...loaded.warnings,
    ...(loaded.serverFaults?.values() ?? []),
    ...(loaded.untrusted ?? []),
  ];
  return [
    { name: "config", status: "ok", message: files.join(", ") || `There is none yet at ${loaded.path}.` },
    ...warnings.map((message): Check => ({ name: "config", status: "warning", message })),
  ];
}

/** One at a time, since a local server would load them all at once. */
async function* checkModels(loaded: LoadedConfig, signal: AbortSignal): AsyncGenerator<Check> {
  const { models } = loaded.config;
  if (!models.some(({ roles }) => roles.includes("chat"))) {
    const message = `None can chat. Add one with "axle web", or in ${loaded.path}.`;
    yield { name: "models", status: "failed", message };
  }
  for (const { name } of loaded.discovered ? models.slice(0, 1) : models) {
    const { ok, message } = await testModel(loaded, name, signal);
    yield { name: `model ${name}`, status: ok ? "ok" : "failed", message };
  }
}
