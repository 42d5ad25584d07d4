import { isDeepStrictEqual } from "node:util";
import { UserError } from "../errors.ts";
import { convertedText, editConfig } from "./edit-config.ts";
import { parseYaml } from "./parse-yaml.ts";
import { isMapping } from "./schema.ts";
import { type ConfigSource, continueConfigPaths, exists } from "./sources.ts";

export function fileToImport(source: ConfigSource): string {
  const paths = continueConfigPaths(source);
  const path = paths.find(exists);
  if (path) return path;
  throw new UserError(
    "usage",
    `There is no ${paths.join(" or ")}. Name the file: "axle config import FILE".`,
  );
}

/** Adds one of Continue's configs to Axle's. What Axle has already stays. Gives the entries that were left out. */
export async function importConfig(source: ConfigSource, path: string): Promise<string[]> {
  const text = await convertedText(path);
  const imported = await parseYaml(text, path);
  const leftOut = new Set<string>();

  function addTo(own: Record<string, unknown>, given: Record<string, unknown>): void {
    for (const [key, value] of Object.entries(given)) {
      const present = Object.hasOwn(own, key) ? own[key] : undefined;
      if (present === undefined || present === null) own[key] = value;
      else if (isMapping(present) && isMapping(value)) addTo(present, value);
      else if (Array.isArray(present) && Array.isArray(value)) {
        for (const entry of value) {
          if (present.some((each) => isDeepStrictEqual(each, entry))) continue;
          const { name } = Object(entry);
          if (name && present.some((each) => Object(each).name === name)) leftOut.add(`"${name}" in ${key}`);
          else present.push(entry);
        }
      }
    }
  }

  await editConfig(source, (root) => addTo(root, imported), path);
  return [...leftOut];
}
