import type { ModelConfig } from "../../config/schema.ts";
import { endpointFor } from "../addresses.ts";
import { requestJson } from "../http/request-json.ts";
import { asNumber, asObject, asObjects, type JsonObject } from "../json.ts";
import { listAt } from "../list-models.ts";
import type { ProviderContext } from "../providers.ts";

/** The window that a server says a model has. For a local one that is what was loaded, not what it was trained on. */
export async function askWindow(
  config: ModelConfig,
  context: ProviderContext,
  signal: AbortSignal,
): Promise<number | undefined> {
  async function besideV1(route: string): Promise<JsonObject> {
    const apiBase = config.apiBase?.replace(/\/v1\/?$/, "");
    return requestJson(await endpointFor({ ...config, apiBase }, context, route), undefined, signal);
  }

  switch (config.provider) {
    case "llama.cpp":
    case "llamafile":
      return asNumber(asObject((await besideV1("props")).default_generation_settings)?.n_ctx) || undefined;
    case "lmstudio": {
      const model = asObjects((await besideV1("api/v0/models")).data).find(({ id }) => id === config.model);
      return asNumber(model?.loaded_context_length) || undefined;
    }
    case "litellm": {
      const model = asObjects((await besideV1("model/info")).data).find(
        (entry) => entry.model_name === config.model,
      );
      return asNumber(asObject(model?.model_info)?.max_input_tokens) || undefined;
    }
    default:
      return (await listAt(config, context, signal)).find(({ id }) => id === config.model)?.contextLength;
  }
}
