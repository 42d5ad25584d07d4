import { mkdirSync, symlinkSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { hasRuntime, runtimeFolder } from "../../core/models/local/runtime.ts";
import { tinyModelFile } from "../bench/package-cache.ts";
import { executablePath } from "../paths.ts";

const cachedHome = join(homedir(), ".cache", "axle-test", "local-model");

/** The path of SmolLM2-135M. The first call on a machine fetches it, and has the executable install its runtime. */
export async function tinyModel(): Promise<string> {
  const file = await tinyModelFile();
  if (hasRuntime(cachedHome)) return file;

  const { stderr, exitCode } = Bun.spawnSync([executablePath, "model", "pull", "--yes", file], {
    env: { ...process.env, AXLE_HOME: cachedHome, CONTINUE_GLOBAL_DIR: cachedHome, AXLE_DISCOVER: "0" },
  });
  if (exitCode !== 0) throw new Error(`The runtime of the built-in model was not installed: ${stderr}`);
  return file;
}

/** Gives a test's home the runtime that `tinyModel` installed. */
export function linkRuntime(home: string): void {
  mkdirSync(dirname(runtimeFolder(home)), { recursive: true });
  symlinkSync(runtimeFolder(cachedHome), runtimeFolder(home), "junction");
}
