import { join } from "node:path";
import type { Target } from "../targets.ts";
import { platformPackage, tarballName, WRAPPER } from "./release-files.ts";

export interface Ran {
  ok: boolean;
  stdout: string;
  stderr: string;
}

/** This process's environment as a user's shell would have it: with real Node, and no trace of `npm run`. */
export function shellEnvironment(): NodeJS.ProcessEnv {
  const ofNpmRun = /^npm_(?!config_)|^npm_config_(.*prefix|loglevel|user_agent)$/i;
  const env = Object.entries(process.env)
    .filter(([name]) => !ofNpmRun.test(name) && name !== "AXLE_BIN_PATH")
    // Under `bun --bun`, PATH starts with a folder in which `node` is bun.
    .map(([name, value]) => [
      name,
      /^path$/i.test(name) ? value?.replace(/[^:;]*bun-node[^:;]*[:;]/g, "") : value,
    ]);
  return Object.fromEntries(env);
}

/** Through bun's shell, which also starts the .cmd files of Windows. */
export async function runProgram(command: string[], cwd: string, env = shellEnvironment()): Promise<Ran> {
  const { exitCode, stdout, stderr } = await Bun.$`${command} < ${new Response("")}`
    .cwd(cwd)
    .env(env)
    .quiet()
    .nothrow();
  return { ok: exitCode === 0, stdout: stdout.toString(), stderr: stderr.toString() };
}

/** Resolves with what it printed, and throws if it fails. */
export async function mustRun(command: string[], cwd: string, env?: NodeJS.ProcessEnv): Promise<string> {
  const { ok, stdout, stderr } = await runProgram(command, cwd, env);
  if (!ok) throw new Error(`"${command.join(" ")}" failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Where a global install into `prefix` puts the command. */
export function installedCommand(prefix: string): string {
  return process.platform === "win32" ? join(prefix, "axle.cmd") : join(prefix, "bin", "axle");
}

/** Offline and with an empty cache, so that no package of the same name can come from a registry. */
export async function installTarballs(
  folder: string,
  target: Target,
  prefix: string,
  flags: string[] = [],
): Promise<string> {
  const tarballs = [WRAPPER, platformPackage(target)].map((name) => join(folder, tarballName(name)));
  const places = ["--prefix", prefix, "--cache", `${prefix}-cache`];
  await mustRun(["npm", "install", "--global", "--offline", ...places, ...flags, ...tarballs], folder);
  return installedCommand(prefix);
}
