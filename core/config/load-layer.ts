import type { ParsedConfig } from "./parse-config.ts";
import type { Config } from "./schema.ts";
import { expandReferences, findSecrets, referencedNames } from "./secrets.ts";
import { type ConfigSource, isContinues } from "./sources.ts";
import { tidy } from "./tidy.ts";
import { isHubBlock } from "./unknown-keys.ts";
import { nameOf, validate } from "./validate.ts";
import { lookUp, notSet } from "./variables.ts";

const MAX_UNSET = 100;

/** Only these take references: a secret in a rule or a prompt would be sent to the model. */
const EXPANDED = ["models", "mcpServers", "context", "requestOptions"];

/** What one file contributes. */
export interface Layer {
  file: ParsedConfig;
  config: Config;
  warnings: string[];
  secrets: string[];
  /** Entries that need a variable which is not set. One unset key must not stop the others. */
  faults: { section: string; name: string; message: string }[];
}

export async function loadLayer(file: ParsedConfig, source: ConfigSource): Promise<Layer> {
  const sections = Object.fromEntries(EXPANDED.map((key) => [key, file.root[key]]));
  const variables = await lookUp(
    referencedNames(sections),
    source,
    isContinues(file.path, source) ? "continue" : "axle",
  );
  const expanded = expandReferences(sections, [], (name) => variables.values.get(name));
  const filled = tidy({ ...file.root, ...(expanded.value as object) });
  const { config, warnings } = await validate(filled, file);

  const entryAt = ([section = "", index = ""]: readonly PropertyKey[]) =>
    Object(filled[String(section)])[index];
  const unset = expanded.unset.slice(0, MAX_UNSET).filter(({ path }) => !isHubBlock(entryAt(path)));
  const messages = await file.report(
    unset.map(({ path, name }) => ({
      path,
      message: variables.unreadable.get(name) ?? notSet(name, source),
    })),
  );
  const faults = unset.map(({ path }, index) => ({
    section: String(path[0]),
    name: nameOf(entryAt(path)),
    message: messages[index] ?? "",
  }));
  const ofNoEntry = faults.filter(({ section }) => section === "context" || section === "requestOptions");

  return {
    file,
    config,
    warnings: [...warnings, ...ofNoEntry.map(({ message }) => message)],
    secrets: [...expanded.secrets, ...findSecrets(expanded.value), ...variables.secrets],
    faults,
  };
}
