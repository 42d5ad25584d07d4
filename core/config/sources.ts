import { statSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import type { FindModelHost } from "../models/vscode/model-host.ts";
import type { SecretHost } from "../secrets/secret-host.ts";
import { workspaceDotenvs } from "./dotenv.ts";

export interface ConfigSource {
  home: string;
  /** Replaces the home's `config.yaml`, and must exist. */
  file?: string;
  workspaceRoot: string;
  /** Continue's folder, whose config serves while Axle has none. */
  continueHome?: string;
  /** Whether to look for keys and local servers when no model is configured, or for which providers'. */
  discover?: boolean | string[];
  secretHost?: SecretHost;
  modelHost?: FindModelHost;
}

function ownConfigPath({ home }: Pick<ConfigSource, "home">): string {
  return join(home, "config.yaml");
}

export function continueConfigPaths({ continueHome }: Pick<ConfigSource, "continueHome">): string[] {
  return continueHome ? ["config.yaml", "config.json"].map((name) => join(continueHome, name)) : [];
}

/** The user's config is the first of these that exists. */
export function userConfigPaths(source: ConfigSource): string[] {
  if (source.file !== undefined) return [resolve(source.workspaceRoot, source.file)];
  return [ownConfigPath(source), ...continueConfigPaths(source)];
}

export function userConfigPath(source: ConfigSource): string {
  const paths = userConfigPaths(source);
  return paths.find(exists) ?? paths[0] ?? ownConfigPath(source);
}

/** The workspace's own configs, trusted or not, the weakest first. */
export function workspaceConfigPaths(source: ConfigSource): string[] {
  const root = source.workspaceRoot;
  // In the home folder, these names are the user's config.
  if (root === homedir()) return [];
  const users = [...userConfigPaths(source), ownConfigPath(source), ...continueConfigPaths(source)];
  return [join(root, ".continue", "config.json"), join(root, ".axle", "config.yaml")].filter(
    (path) => exists(path) && !users.includes(path),
  );
}

export function ledgerPath(home: string): string {
  return join(home, "secrets.json");
}

/** The file that changes are saved to. */
export function savePath(source: ConfigSource): string {
  return source.file === undefined ? ownConfigPath(source) : resolve(source.workspaceRoot, source.file);
}

/** The files that give references their values. */
export function dotenvPaths({ home, continueHome, workspaceRoot }: ConfigSource) {
  return {
    own: join(home, ".env"),
    saved: ledgerPath(home),
    continues: continueHome ? [join(continueHome, ".env")] : [],
    workspace: workspaceDotenvs.map((path) => join(workspaceRoot, path)),
  };
}

export function isJson(path: string): boolean {
  return /\.jsonc?$/i.test(path);
}

/** Whether a file is Continue's, which Axle reads and never writes. */
export function isContinues(path: string, source: ConfigSource): boolean {
  return (
    isJson(path) || continueConfigPaths(source).includes(path) || /[\\/]\.continue[\\/][^\\/]+$/.test(path)
  );
}

export function exists(path: string): boolean {
  return fileStamp(path) !== "";
}

/** Changes whenever the file does. Empty when there is none. */
export function fileStamp(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}` : "";
  } catch (error) {
    // A file that may not be read is still there, and reading it says why it fails.
    return (error as NodeJS.ErrnoException).code === "ENOTDIR" ? "" : "unreadable";
  }
}
