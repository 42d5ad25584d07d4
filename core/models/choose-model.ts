import type { LoadedConfig } from "../config/load-config.ts";
import type { ModelConfig } from "../config/schema.ts";
import { UserError } from "../errors.ts";

export type Role = ModelConfig["roles"][number];

const EXAMPLE = `models:
  - name: Local
    provider: openai
    model: qwen3-coder
    apiBase: http://localhost:8080/v1
    # apiKey: \${{ secrets.MY_API_KEY }}`;

/** The entry of that name, or the first chat model. */
export function chooseModel(loaded: LoadedConfig, name?: string): ModelConfig {
  const { path, untrusted = [] } = loaded;
  const { models } = loaded.config;
  if (models.length === 0) {
    const advice = `${untrusted.length > 0 ? "Or add" : 'Run "axle" or "axle web" to set one up, or add'} one to ${path}, for example:\n\n${EXAMPLE}`;
    throw new UserError("config", ["No model is configured.", ...untrusted, advice].join(" "));
  }
  const chosen =
    name === undefined
      ? models.find((model) => model.roles.includes("chat"))
      : (models.find((model) => model.name === name) ??
        models.find((model) => model.name.toLowerCase() === name.toLowerCase() || model.model === name));
  if (chosen) return chosen;

  const names = models.map((model) => `"${model.name}"`).join(", ");
  throw new UserError(
    "config",
    name === undefined
      ? `No model in ${path} has the chat role. Add "chat" to the roles of one of: ${names}.`
      : `No model in ${path} is named "${name}". Choose one of: ${names}.`,
  );
}

/** The entry for a job that a chat model can also do. `chatModel` names the one that the user is talking to. */
export function chooseForRole(loaded: LoadedConfig, role: Role, chatModel?: string): ModelConfig {
  const able = loaded.config.models.filter(({ roles }) => roles.includes(role));
  // Most entries have these roles only by default. One that does not chat was added for the job.
  const dedicated = able.find(({ roles }) => !roles.includes("chat"));
  if (dedicated) return dedicated;
  const chat = chooseModel(loaded, chatModel);
  return able.includes(chat) ? chat : (able[0] ?? chat);
}

/** Asks servers for their models only when an entry says `model: AUTODETECT`. */
export async function withEveryModel(
  loaded: LoadedConfig,
  signal = new AbortController().signal,
): Promise<LoadedConfig> {
  if (!loaded.config.models.some(({ model }) => model === "AUTODETECT")) return loaded;
  const { withDetectedModels } = await import("./list-models.ts");
  const detected = await withDetectedModels(loaded, signal);
  const why = detected.warnings[loaded.warnings.length];
  if (why && detected.config.models.length === 0) throw new UserError("model", why);
  return detected;
}
