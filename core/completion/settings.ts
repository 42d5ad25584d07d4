import type { ConfigChange } from "../config/edit-yaml.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import { isMapping, type ModelConfig } from "../config/schema.ts";

/** Only a model that was given the role. Nobody should find that each keystroke went to their paid chat model. */
export function completionModel({ config }: LoadedConfig): ModelConfig | undefined {
  return config.models.find(({ roles }) => roles.includes("autocomplete"));
}

/** Turns completion on or off: for one language, or else altogether. */
export function switchCompletion(enabled: boolean, language: string | undefined): ConfigChange {
  return (root) => {
    const completion = isMapping(root.completion) ? root.completion : {};
    root.completion = completion;
    if (language === undefined) {
      completion.enabled = enabled;
      return;
    }
    const listed: unknown[] = Array.isArray(completion.disabledLanguages) ? completion.disabledLanguages : [];
    const others = listed.filter((id) => String(id).toLowerCase() !== language.toLowerCase());
    completion.disabledLanguages = enabled ? others : [...others, language];
  };
}
