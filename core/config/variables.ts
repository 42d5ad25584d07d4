import { readSettingsFile } from "./read-settings-file.ts";
import { findSecrets } from "./secrets.ts";
import { type ConfigSource, dotenvPaths, exists } from "./sources.ts";

type Values = Record<string, string | undefined>;

export interface Variables {
  values: Map<string, string>;
  /** For each name without a value, why, and what to do. */
  missing: Map<string, string>;
  /** The keys in the user's `.env` files, used or not. */
  secrets: string[];
}

/** Finds what references stand for. Continue lets its `.env` files win over the environment; Axle does not. */
export async function lookUp(names: string[], source: ConfigSource, asContinue = false): Promise<Variables> {
  const paths = dotenvPaths(source);
  const values = new Map<string, string>();
  const missing = new Map<string, string>();
  const open = () => [...new Set(names)].filter((name) => !values.has(name));
  const take = (from: Values): void => {
    for (const name of open()) if (typeof from[name] === "string" && from[name]) values.set(name, from[name]);
  };
  const takeContinues = async (): Promise<void> => {
    for (const path of paths.continues) if (open().length > 0) take(await readDotenv(path));
    const present = open().length > 0 ? paths.workspace.filter(exists) : [];
    if (present.length === 0) return;
    const { trustOf } = await import("../permissions/trust.ts");
    if (trustOf(source.home, source.workspaceRoot).status !== "trusted") return;
    // In a Python project, `.env` may well be a folder.
    for (const path of present) take(await readDotenv(path).catch(() => ({})));
  };

  const own = await readDotenv(paths.own);
  if (asContinue) await takeContinues();
  take(process.env);
  if (open().length > 0) {
    const stored = await (await import("../secrets/store.ts")).readSecrets(source, open());
    take(stored.values);
    for (const [name, fault] of stored.faults) missing.set(name, fault);
  }
  take(own);
  if (!asContinue) await takeContinues();

  for (const name of values.keys()) missing.delete(name);
  for (const name of open()) if (!missing.has(name)) missing.set(name, notSet(name, source));
  return { values, missing, secrets: findSecrets(own) };
}

function notSet(name: string, source: ConfigSource): string {
  const { own, workspace } = dotenvPaths(source);
  const advice = `${name} is not set. Run "axle auth set ${name}", or set it in the environment or in ${own}.`;
  return workspace.some(exists) ? `${advice} A workspace's .env counts only after "axle trust".` : advice;
}

async function readDotenv(path: string): Promise<Values> {
  const text = readSettingsFile(path);
  return text === undefined ? {} : { ...(await import("node:util")).parseEnv(text) };
}
