import type { Config } from "../config/schema.ts";
import { messageOf } from "../errors.ts";
import { conditionOf } from "./conditions.ts";
import type { Rule } from "./rule.ts";

/** The rules that are written in the config, and the preferred language as one more. */
export function configRules({ rules, language }: Pick<Config, "rules" | "language">): Rule[] {
  const preferred = language && {
    name: "Preferred language",
    rule: `Write to the user in ${language}. Keep code, commands and names as they are.`,
  };
  const written: Config["rules"] = [...(preferred ? [preferred] : []), ...rules];
  const ids = new Set<string>();

  return written.map(({ rule: text, description, alwaysApply, ...fields }): Rule => {
    const name = fields.name ?? text.trim().replace(/\s+/g, " ").slice(0, 60).toWellFormed();
    let id = `config:${name}`;
    if (ids.has(id)) id += ` (${ids.size})`;
    ids.add(id);

    const rule = { id, kind: "rule", scope: "global", name, description, enabled: true } as const;
    try {
      // The description is left out, as there is no file that the model could ask for.
      return { ...rule, text: text.trim(), condition: conditionOf({ ...fields, alwaysapply: alwaysApply }) };
    } catch (error) {
      return { ...rule, text: "", condition: { type: "command" }, problem: messageOf(error) };
    }
  });
}
