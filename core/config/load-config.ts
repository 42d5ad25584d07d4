import { UserError } from "../errors.ts";
import { type Layer, loadLayer } from "./load-layer.ts";
import { overlay } from "./merge.ts";
import { parseConfig } from "./parse-config.ts";
import { readSettingsFile } from "./read-settings-file.ts";
import type { Config } from "./schema.ts";
import { worthMasking } from "./secrets.ts";
import { type ConfigSource, userConfigPath, workspaceConfigPaths } from "./sources.ts";
import { anchorPaths } from "./tidy.ts";
import { withVendorKeys } from "./vendor-keys.ts";

export type { ConfigSource };

export interface LoadedConfig {
  config: Config;
  /** The user's file that was read, or where it would be. */
  path: string;
  warnings: string[];
  /** Values that must never reach a log or a model, longest first. */
  secrets: string[];
  /** Why a model cannot be opened, by its name. One unset key must not stop the other models. */
  modelFaults?: Map<string, string>;
  /** Likewise for MCP servers. */
  serverFaults?: Map<string, string>;
  /** The files that went into it, the user's first. */
  layers?: Layer[];
  /** A sentence for each config of the workspace that was left out. */
  untrusted?: string[];
  /** No file names a model, and these were found. */
  discovered?: boolean;
  /** Set when the files are broken now, and this is the last config that loaded. */
  error?: string;
  /** The models whose servers have refused native tools, or images, since the files last changed. */
  refusals?: Set<string>;
  /** The editor that lends its own language models. */
  modelHost?: ConfigSource["modelHost"];
}

export async function loadConfig(source: ConfigSource): Promise<LoadedConfig> {
  const path = userConfigPath(source);
  const text = readSettingsFile(path);
  if (text === undefined && source.file !== undefined) {
    throw new UserError("config", `The config file ${path} does not exist. Check the path.`);
  }
  const user = await loadLayer(await parseConfig(path, text ?? ""), source);
  const layers = [user];
  let { config } = user;

  const workspacePaths = workspaceConfigPaths(source);
  const trusted = workspacePaths.length > 0 && (await isTrusted(source));
  for (const workspacePath of trusted ? workspacePaths : []) {
    const file = await parseConfig(workspacePath, readSettingsFile(workspacePath) ?? "");
    anchorPaths(file.root, workspacePath);
    const layer = await loadLayer(file, source);
    layers.push(layer);
    config = overlay(config, layer.config, file.root);
  }

  const written: LoadedConfig = {
    config,
    path,
    layers,
    untrusted: trusted
      ? []
      : workspacePaths.map((file) => `${file} is ignored until you run "axle trust" here.`),
    modelHost: source.modelHost,
    warnings: layers.flatMap(({ warnings }) => warnings),
    secrets: layers.flatMap(({ secrets }) => secrets),
    modelFaults: faultsOf(layers, "models"),
    serverFaults: faultsOf(layers, "mcpServers"),
  };
  // The shared options may name a proxy that no request is meant to go around.
  const shared = layers.flatMap(({ faults }) => faults).find(({ section }) => section === "requestOptions");
  if (shared) for (const { name } of config.models) written.modelFaults?.set(name, shared.message);

  let loaded = await withVendorKeys(written, source);
  if (config.models.length === 0 && source.discover && !shared) {
    loaded = await (await import("./discovery/discover.ts")).withDiscovered(loaded, source);
  }
  return { ...loaded, secrets: worthMasking(loaded.secrets) };
}

async function isTrusted(source: ConfigSource): Promise<boolean> {
  const { hasTrust } = await import("../permissions/trust.ts");
  return hasTrust(source.home, source.workspaceRoot);
}

function faultsOf(layers: Layer[], section: "models" | "mcpServers"): Map<string, string> {
  const faults = new Map<string, string>();
  for (const layer of layers) {
    for (const { name } of layer.config[section]) faults.delete(name);
    for (const fault of layer.faults) if (fault.section === section) faults.set(fault.name, fault.message);
  }
  return faults;
}
