import type { LoadedConfig } from "../config/load-config.ts";
import type { ModelConfig } from "../config/schema.ts";
import { UserError } from "../errors.ts";
import type { Model } from "./model.ts";
import { providers } from "./providers.ts";
import { withRetry } from "./retry.ts";
import { withTextCalls } from "./text-calls.ts";

const EXAMPLE = `models:
  - name: Local
    provider: openai
    model: qwen3-coder
    apiBase: http://localhost:8080/v1
    # apiKey: \${{ secrets.MY_API_KEY }}`;

/** Opens the model of that name, or the first chat model. Nothing is sent until it is asked to stream. */
export async function openModel(loaded: LoadedConfig, name?: string): Promise<Model> {
  const config = chooseModel(loaded, name);
  const fault = loaded.modelFaults?.get(config.name);
  if (fault) throw new UserError("config", fault);

  const provider = await providers.get(config.provider)?.();
  if (!provider) {
    throw new UserError(
      "config",
      `${loaded.path}: model "${config.name}" has the provider "${config.provider}", which Axle does not have ` +
        `(it has: ${[...providers.keys()].join(", ")}). ` +
        'For any server that speaks chat completions, set "provider: openai" and its "apiBase".',
    );
  }
  return withRetry(
    withTextCalls(await provider(config, { configPath: loaded.path, secrets: loaded.secrets })),
  );
}

function chooseModel({ config: { models }, path }: LoadedConfig, name: string | undefined): ModelConfig {
  if (models.length === 0) {
    throw new UserError("config", `No model is configured. Add one to ${path}, for example:\n\n${EXAMPLE}`);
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
