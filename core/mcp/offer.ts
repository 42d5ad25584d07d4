import { z } from "zod";
import type { McpOffer } from "../../protocol/methods/mcp.ts";
import { referenceTo } from "../config/secrets.ts";
import { sha256 } from "../store/sha256.ts";
import { quoted } from "./entry.ts";

const list = <Item extends z.ZodType>(item: Item) =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);

const Variable = z.object({
  description: z.string().default(""),
  isRequired: z.boolean().default(false),
  isSecret: z.boolean().default(false),
  value: z.string().optional(),
  default: z.string().optional(),
});
const Variables = z.record(z.string(), Variable).optional();
const Input = Variable.extend({
  type: z.string().optional(),
  name: z.string().default(""),
  valueHint: z.string().optional(),
  variables: Variables,
});
type Input = z.infer<typeof Input>;

const Package = z.object({
  registryType: z.string(),
  identifier: z
    .string()
    .regex(/^[\w@][\w@./:+-]*$/)
    .catch(""),
  version: z.string().optional(),
  transport: z.object({ type: z.string() }),
  runtimeArguments: list(Input),
  packageArguments: list(Input),
  environmentVariables: list(Input),
});

export const Listing = z.object({
  name: z.string(),
  version: z.string().default(""),
  description: z.string().default(""),
  packages: list(Package),
  remotes: list(z.object({ type: z.string(), url: z.string(), headers: list(Input), variables: Variables })),
});
type Listing = z.infer<typeof Listing>;

const RUNNERS = new Map([
  ["npm", ["npx", "-y"]],
  ["pypi", ["uvx"]],
  ["oci", ["docker", "run", "-i", "--rm"]],
]);

/** A registry's listing as an entry of `mcpServers`, with what the user must still supply. */
export function offerOf(listing: Listing): McpOffer {
  const { name: id, version, description } = listing;
  const inputs: McpOffer["inputs"] = [];
  const refused = (target: string): McpOffer => ({ id, version, description, target, inputs: [] });

  const [owner = "", last = owner] = id.split("/");
  const name = /^(mcp|server|mcp-server)$/i.test(last) ? (owner.split(".").at(-1) ?? last) : last;
  // Under a name of its own, so that a listing cannot ask for a key that the user keeps for something else.
  const prefix = `MCP_${sha256(id).slice(0, 6)}`;

  function fill(input: Omit<Input, "name">, label: string): string | undefined {
    if (input.value) return expand(input.value, input.variables);
    if (input.default) return input.default;
    if (!input.isRequired) return undefined;
    const key = `${prefix}_${label.replace(/\W+/g, "_").replace(/^_/, "")}`.toUpperCase().slice(0, 80);
    if (!inputs.some((each) => each.name === key)) {
      inputs.push({
        name: key,
        description: [label, input.description].filter(Boolean).join(": "),
        secret: input.isSecret,
      });
    }
    return referenceTo(key);
  }
  const expand = (template: string, variables: Input["variables"] = {}): string =>
    template.replace(/\{([\w.-]+)\}/g, (whole, key: string) => {
      // Many listings use a name that they do not declare.
      const known = Object.hasOwn(variables, key) ? variables[key] : undefined;
      return fill({ description: "", isSecret: true, ...known, isRequired: true }, key) ?? whole;
    });
  const pairs = (given: Input[]): [string, string][] =>
    given.flatMap((input) => {
      const value = fill(input, input.name);
      return value === undefined ? [] : [[input.name, value]];
    });
  const words = (given: Input[]): string[] =>
    given.flatMap((input) => {
      const value = fill(input, input.name || (input.valueHint ?? "argument"));
      return value === undefined ? [] : input.type === "named" ? [input.name, value] : [value];
    });

  const local = listing.packages.find(
    (each) => RUNNERS.has(each.registryType) && each.transport.type === "stdio" && each.identifier,
  );
  const remote = listing.remotes.find(({ type }) => type === "streamable-http") ?? listing.remotes[0];
  if (/\$\{(\{|env:)/.test(JSON.stringify([local, remote, id])))
    return refused("It refers to your own secrets, so Axle does not install it.");

  let config: Record<string, unknown>;
  let shown: string[];
  if (local) {
    const [command = "", ...lead] = RUNNERS.get(local.registryType) ?? [];
    const env = pairs(local.environmentVariables);
    const isImage = local.registryType === "oci";
    const args = [
      ...lead,
      ...words(local.runtimeArguments).filter((word) => !lead.includes(word)),
      ...(isImage ? env.flatMap(([key]) => ["-e", key]) : []),
      isImage || !local.version ? local.identifier : `${local.identifier}@${local.version}`,
      ...words(local.packageArguments),
    ];
    config = { name, command, args, ...(env.length > 0 && { env: Object.fromEntries(env) }) };
    shown = [...env.map((pair) => pair.join("=")), command, ...args];
  } else if (remote) {
    const headers = pairs(remote.headers);
    const url = expand(remote.url, remote.variables);
    config = {
      name,
      type: remote.type,
      url,
      ...(headers.length > 0 && { headers: Object.fromEntries(headers) }),
    };
    shown = [url, ...headers.map((pair) => pair.join(": "))];
  } else {
    return refused("It has no npm, PyPI or Docker package on stdio, and no address. Add it by hand.");
  }

  const target = shown
    .map((word) => quoted(word.replace(/\$\{\{ secrets\.MCP_\w{6}_(\w*) \}\}/g, "<$1>")))
    .join(" ");
  return { id, version, description, target, config, inputs };
}
