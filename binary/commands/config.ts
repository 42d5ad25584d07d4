import { resolve } from "node:path";
import { loadConfig } from "../../core/config/load-config.ts";
import { masked } from "../../core/config/mask.ts";
import { type ConfigSource, savePath, userConfigPath } from "../../core/config/sources.ts";
import { UserError } from "../../core/errors.ts";
import { configSource } from "../config-source.ts";
import { exitCodes } from "../terminal/exit.ts";
import { print, printJson, report } from "../terminal/print.ts";
import { configFlag, defineCommand } from "./command.ts";

export const command = defineCommand({
  words: "[ACTION]",
  flags: { json: { help: "Show the config as JSON." }, config: configFlag },
  actions: {
    show: "The config in force here, with secrets masked",
    path: "The file that holds your config",
    "import [FILE]":
      "Add Continue's config.yaml or config.json to Axle's config. Continue's file stays as it is",
    schema: "The JSON Schema of config.yaml, for an editor",
  },

  async run({ json, config }, [action = "show", ...rest]) {
    const source = configSource(config);
    if (action === "import" && rest.length <= 1) await importFile(source, rest[0]);
    else if (action === "show" && rest.length === 0) await show(source, json);
    else if (action === "path" && rest.length === 0) print(userConfigPath(source));
    else if (action === "schema" && rest.length === 0) {
      print(JSON.stringify((await import("../../core/config/json-schema.ts")).configJsonSchema(), null, 2));
    } else throw new UserError("usage", 'Use "axle config" with show, path, import [FILE] or schema.');
    return exitCodes.done;
  },
});

async function show(source: ConfigSource, json: boolean | undefined): Promise<void> {
  const loaded = await loadConfig(source);
  const { config, secrets, warnings, untrusted = [], modelFaults = [], serverFaults = [] } = loaded;
  const faults = [...modelFaults, ...serverFaults].map(([, fault]) => fault);
  for (const warning of new Set([...warnings, ...faults, ...untrusted])) report(warning, "yellow");

  const shown = masked(config, secrets);
  if (json) printJson(shown);
  else print((await import("../../core/config/splice-yaml.ts")).printed(shown).trimEnd());
}

async function importFile(source: ConfigSource, file: string | undefined): Promise<void> {
  const { fileToImport, importConfig } = await import("../../core/config/import-config.ts");
  const path = file === undefined ? fileToImport(source) : resolve(file);
  // Loaded as it is first, so that a fault is named by its line in that file.
  const { warnings } = await loadConfig({ ...source, file: path, discover: false });
  for (const warning of warnings) report(warning, "yellow");

  for (const entry of await importConfig(source, path)) {
    report(`${entry} is left out, as your config has another of that name.`, "yellow");
  }
  print(`Imported ${path} into ${savePath(source)}.`);
}
