import type { LoadedConfig } from "../config/load-config.ts";
import type { CloudKey } from "../config/schema/models.ts";
import type { ModelConfig } from "../config/schema.ts";
import { findSecrets, worthMasking } from "../config/secrets.ts";
import { UserError } from "../errors.ts";
import { type Preset, presetAt, presetOf } from "./presets.ts";
import type { ProviderContext } from "./providers.ts";

/** A model's entry with all that it leaves unsaid filled in: address, key and the shared `requestOptions`. */
export function settle(
  loaded: LoadedConfig,
  entry: ModelConfig,
): { config: ModelConfig; context: ProviderContext } {
  const fault = loaded.modelFaults?.get(entry.name);
  if (fault) throw new UserError("config", fault);

  const preset = presetOf(entry.provider);
  const apiBase = addressOf(entry, preset);
  // A key from the environment goes only to the vendor that it is named for.
  const keyOwner = presetAt(preset?.apiBase) ? presetAt(apiBase) : preset;
  const apiKey =
    entry.apiKey || keyOwner?.keyVariables.map((name) => process.env[name]?.trim()).find(Boolean);
  if (!apiKey && !entry.apiBase && presetAt(apiBase) && !entry.requestOptions?.headers) {
    throw new UserError(
      "config",
      `${loaded.path}: model "${entry.name}" has no key and no address. Set ${preset?.keyVariables[0]} or add ` +
        `an "apiKey" for ${preset?.title} itself, or add the "apiBase" of another server.`,
    );
  }

  const shared = loaded.config.requestOptions;
  const own = entry.requestOptions;
  const requestOptions = shared
    ? { ...shared, ...own, headers: { ...shared.headers, ...own?.headers } }
    : own;
  return {
    config: { ...entry, apiBase, apiKey, requestOptions },
    context: {
      configPath: loaded.path,
      modelHost: loaded.modelHost,
      refusals: loaded.refusals,
      secrets: worthMasking([...loaded.secrets, ...findSecrets({ apiKey, requestOptions })]),
    },
  };
}

export function cloudSetting(config: ModelConfig, key: CloudKey): string | undefined {
  return config[key] || config.env?.[key] || undefined;
}

/** Checked, because it becomes part of the host that gets the user's credentials. */
export function regionOf(config: ModelConfig, { configPath }: ProviderContext, usual: string): string {
  const region = (cloudSetting(config, "region") ?? usual).trim().toLowerCase();
  if (/^[a-z\d-]+$/.test(region)) return region;
  const fault = `${configPath}: model "${config.name}" has the region ${JSON.stringify(region)}.`;
  throw new UserError("config", `${fault} A region has only letters, digits and hyphens.`);
}

function addressOf({ apiBase, provider }: ModelConfig, preset: Preset | undefined): string | undefined {
  if (!apiBase) return (provider === "ollama" ? ollamaHost() : undefined) ?? preset?.apiBase;
  // Vendors' own guides give the bare host, and their libraries add the version.
  const url = new URL(apiBase);
  const isBare = url.pathname === "/" && preset?.apiBase && provider !== "openai";
  if (isBare) url.pathname = new URL(preset.apiBase ?? "").pathname;
  return isBare ? url.href.replace(/\/$/, "") : apiBase;
}

/** Ollama's own variable, in which scheme and port are optional. */
function ollamaHost(): string | undefined {
  const host = process.env.OLLAMA_HOST?.trim();
  if (!host) return undefined;
  if (host.includes("://")) return URL.parse(host)?.href;
  return URL.parse(
    `http://${host.replace(/^(0\.0\.0\.0)?(?=:|$)/, "127.0.0.1")}${/:\d+$/.test(host) ? "" : ":11434"}`,
  )?.href;
}
