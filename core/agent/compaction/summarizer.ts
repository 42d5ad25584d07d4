import type { LoadedConfig } from "../../config/load-config.ts";
import type { Model } from "../../models/model.ts";
import { openModel } from "../../models/open-model.ts";

/**
 * Every chat model has the summarize role by default, and a conversation should not go to a second vendor by
 * default. So another model gets it only if it is set apart for this, or the task's own has been denied the role.
 */
export async function openSummarizer(loaded: LoadedConfig, chatModel: Model): Promise<Model> {
  const able = loaded.config.models.filter(({ roles }) => roles.includes("summarize"));
  const chosen =
    able.find(({ roles }) => !roles.includes("chat")) ??
    able.find(({ name }) => name === chatModel.name) ??
    able[0];
  return chosen && chosen.name !== chatModel.name ? openModel(loaded, chosen.name) : chatModel;
}
