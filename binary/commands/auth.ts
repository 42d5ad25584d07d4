import { axleHome } from "../../core/config/home.ts";
import { referenceTo } from "../../core/config/secrets.ts";
import { UserError } from "../../core/errors.ts";
import { presetOf, presets } from "../../core/models/presets.ts";
import { checkSecretName, listSecrets, removeSecret, saveSecret } from "../../core/secrets/store.ts";
import { askLine } from "../terminal/ask.ts";
import { exitCodes } from "../terminal/exit.ts";
import { pipedInput } from "../terminal/piped-input.ts";
import { print, printJson, report } from "../terminal/print.ts";
import { defineCommand } from "./command.ts";

export const command = defineCommand({
  words: "list | set NAME | remove NAME",
  flags: { json: { help: "Print the list as a JSON array." } },
  details: `NAME is a provider, such as anthropic, or the X of a ${referenceTo("X")} in the config. "set" asks for the key without showing it, or reads it from a pipe.`,

  async run({ json }, [action = "list", name, ...rest]) {
    if (action === "list" && name === undefined) return list(json);
    if (action === "set" && rest.length > 0) {
      const advice = 'Run "axle auth set NAME", and type or pipe it in.';
      throw new UserError("usage", `A key in a command stays in the shell's history. ${advice}`);
    }
    if (action === "set" && name) return set(variableOf(name));
    if (action === "remove" && name && rest.length === 0) return remove(variableOf(name));
    throw new UserError("usage", 'Use "axle auth list", "axle auth set NAME" or "axle auth remove NAME".');
  },
});

const vendorVariables = presets.flatMap(({ keyVariables }) => keyVariables);

function variableOf(name: string): string {
  checkSecretName(name);
  return presetOf(name.toLowerCase())?.keyVariables[0] ?? name;
}

function list(json: boolean | undefined): number {
  const saved = listSecrets(axleHome());
  const inEnvironment = [...new Set([...vendorVariables, ...saved.map(({ name }) => name)])]
    .filter((name) => process.env[name])
    .map((name) => ({ name, place: "the environment" }));
  const keys = [...inEnvironment, ...saved];
  const width = Math.max(...keys.map(({ name }) => name.length));

  if (json) printJson(keys);
  else if (keys.length === 0) report('No keys. Save one with "axle auth set NAME".');
  else print(keys.map(({ name, place }) => `${name.padEnd(width)}  in ${place}`).join("\n"));
  return exitCodes.done;
}

async function set(name: string): Promise<number> {
  const value = process.stdin.isTTY
    ? await askLine(`${name} (not shown): `, { isSecret: true })
    : await pipedInput(true);
  if (value === undefined) return exitCodes.failed;

  print(`Saved ${name} in ${await saveSecret({ home: axleHome() }, name, value)}.`);
  if (!vendorVariables.includes(name)) print(`Use it in the config as: apiKey: ${referenceTo(name)}`);
  if (process.env[name])
    report(`${name} is also set in the environment, which wins. Unset it there.`, "yellow");
  return exitCodes.done;
}

async function remove(name: string): Promise<number> {
  if (!(await removeSecret({ home: axleHome() }, name))) {
    throw new UserError("notFound", `No key is saved as ${name}. See "axle auth list".`);
  }
  print(`Removed ${name}.`);
  return exitCodes.done;
}
