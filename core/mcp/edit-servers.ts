import type { ParsedParams } from "../../protocol/methods.ts";
import type { LiveConfig } from "../config/live-config.ts";
import { expandReferences, referencedNames } from "../config/secrets.ts";
import { nameOf } from "../config/validate.ts";
import { UserError } from "../errors.ts";
import { checkSecret, checkSecretName, saveSecret } from "../secrets/store.ts";
import { entryOf } from "./entry.ts";

/** Writes a server to the user's config. Secret inputs go to the key store, and the config names them. */
export async function addServer(
  live: LiveConfig,
  { config, inputs }: ParsedParams<"mcp/add">,
): Promise<void> {
  const used = inputs.filter(({ name }) => referencedNames(config).includes(name));
  const secrets = used.filter(({ secret }) => secret);
  for (const { name, value } of secrets) {
    checkSecretName(name);
    checkSecret(value);
  }
  const plain = (name: string) => used.find((input) => input.name === name && !input.secret)?.value;
  const written = expandReferences(config, [], plain).value;

  const { fault, config: checked } = entryOf(written, "The server was not added");
  if (fault) throw new UserError("usage", fault);
  if ((await live.get()).layers?.[0]?.config.mcpServers.some(({ name }) => name === checked.name)) {
    throw new UserError("conflict", `The config already has a server "${checked.name}". Remove it first.`);
  }

  for (const { name, value } of secrets) await saveSecret(live.source(), name, value);
  await live.edit((root) => {
    if (!Array.isArray(root.mcpServers)) root.mcpServers = [];
    (root.mcpServers as unknown[]).push(written);
  });
}

export function removeServer(live: LiveConfig, name: string): Promise<void> {
  return live.edit((root) => {
    if (Array.isArray(root.mcpServers))
      root.mcpServers = root.mcpServers.filter((each) => nameOf(each) !== name);
  });
}
