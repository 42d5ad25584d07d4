import * as acp from "@agentclientprotocol/sdk";
import type { Client } from "../../protocol/client.ts";

const AUTH_REQUIRED = -32000;

/** To sign in is to set up a model, in a terminal that the editor opens. Not every editor can. */
export function authMethodsFor(can: acp.ClientCapabilities): acp.AuthMethod[] {
  const args = ["--set-up"];
  const method = { id: "set-up", name: "Set up a model", description: "Use an API key or a local server" };
  if (can.auth?.terminal) return [{ ...method, type: "terminal", args }];
  if (!can._meta?.["terminal-auth"]) return [];

  // How editors were told before the protocol had a word for it.
  const launch = { label: method.name, command: process.execPath, args: [...process.argv.slice(2), ...args] };
  return [{ ...method, _meta: { "terminal-auth": launch } }];
}

/** Makes the editor offer its sign-in. A workspace that is yet to be trusted may bring a model of its own. */
export async function requireModel(client: Client): Promise<void> {
  const { defaultModel } = await client.request("model/list", {});
  if (defaultModel || (await client.request("trust/read", {})).status === "undecided") return;
  throw new acp.RequestError(AUTH_REQUIRED, 'Axle has no model yet. Set one up, here or by running "axle".');
}
