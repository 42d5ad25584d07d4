import type { Settings } from "../../../protocol/methods/config.ts";
import { messageOf } from "../../errors.ts";
import { cloudSetting } from "../../models/settle.ts";
import type { LiveConfig } from "../live-config.ts";
import type { LoadedConfig } from "../load-config.ts";
import type { CloudKey } from "../schema/models.ts";
import { Config, type ModelConfig, type PermissionsConfig } from "../schema.ts";
import { savePath, userConfigPath } from "../sources.ts";
import { entriesOf } from "../tidy.ts";
import { nameOf } from "../validate.ts";
import { extraKeys, shownAddress } from "./written-model.ts";

export async function readSettings(live: LiveConfig): Promise<Settings> {
  const source = live.source();
  const loaded = await live.get().catch(
    (error): LoadedConfig => ({
      config: Config.parse({}),
      path: userConfigPath(source),
      warnings: [],
      secrets: [],
      error: messageOf(error),
    }),
  );
  const path = savePath(source);
  const own = loaded.layers?.[0]?.config ?? loaded.config;
  return {
    path,
    inheritedFrom: loaded.path === path ? undefined : loaded.path,
    error: loaded.error === undefined ? undefined : placed(loaded.error),
    warnings: loaded.layers?.flatMap(({ warnings }) => warnings) ?? [],
    models: loaded.config.models.map((model) => shownModel(model, loaded)),
    permissions: shownPermissions(own.permissions),
    effectivePermissions: shownPermissions(loaded.config.permissions),
  };
}

function shownModel(
  model: ModelConfig,
  { layers = [], modelFaults }: LoadedConfig,
): Settings["models"][number] {
  const written = layers.map(({ file }) =>
    entriesOf(file.root.models).find((each) => nameOf(each) === model.name),
  );
  const layer = written.findLastIndex(Boolean);
  const entry = written[layer];
  // As written, so that a reference stays one and shows no secret.
  const text = (value: unknown, otherwise: string) => (typeof value === "string" ? value : otherwise);
  const extra = (key: string) => String(cloudSetting((entry ?? model) as ModelConfig, key as CloudKey) ?? "");
  return {
    name: model.name,
    provider: model.provider,
    model: text(entry?.model, model.model),
    roles: model.roles,
    apiBase: shownAddress(entry ?? model),
    contextLength: typeof entry?.contextLength === "number" ? entry.contextLength : undefined,
    extras: Object.fromEntries(extraKeys(model.provider).map((key) => [key, extra(key)])),
    origin: layers.length > 0 && layer > 0 ? "workspace" : layer === 0 ? "user" : "discovered",
    hasKey: Boolean(entry?.apiKey),
    fault: modelFaults?.get(model.name),
  };
}

function shownPermissions({ level, allow, ask, deny }: PermissionsConfig): Settings["permissions"] {
  return { level, allow, ask, deny };
}

/** With its file and line apart, an editor can open the place. */
function placed(message: string): Settings["error"] {
  const [, path, line] = /^(?:Cannot read )?(.+?):? line (\d+)/.exec(message) ?? [];
  return { message, path, line: line ? Number(line) : undefined };
}
