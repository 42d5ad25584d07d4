import { type McpServerConfig, mcpServerConfig } from "../config/schema/mcp.ts";
import { isMapping } from "../config/schema.ts";
import { findSecrets, worthMasking } from "../config/secrets.ts";
import { describeIssues } from "../describe-issues.ts";

/** A server as some file, or a client, names it. */
export interface Entry {
  config: McpServerConfig;
  source: string;
  secrets: string[];
  /** Why it cannot start as it is written. */
  fault?: string;
}

const TYPES: [RegExp, string][] = [
  [/^(streamable[-_]?)?http$/i, "streamable-http"],
  [/^wss?$/i, "websocket"],
];

/** Takes a server in any program's spelling. A faulty one is kept, so that the user sees what is wrong with it. */
export function entryOf(written: unknown, source: string, secrets: string[] = []): Entry {
  const given = isMapping(written) ? written : {};
  const flat = { ...given, ...(isMapping(given.transport) && given.transport) };
  const type = flat.type ?? flat.transportType;
  const spelt = {
    ...flat,
    type: TYPES.find(([pattern]) => pattern.test(String(type)))?.[1] ?? type,
    autoApprove: flat.autoApprove ?? flat.alwaysAllow,
  };

  const filled = Object.entries(spelt).filter(([, value]) => value !== null && value !== "");
  const { data, error } = mcpServerConfig().safeParse(Object.fromEntries(filled), { jitless: true });
  const config = data ?? { name: String(given.name ?? "unnamed"), disabled: given.disabled === true };
  const fault = error ? describeIssues(error) : faultOf(config);
  return {
    config,
    source,
    secrets: worthMasking([...secrets, ...findSecrets(config)]),
    fault: fault && `${source}: ${fault}`,
  };
}

export function isLocal({ type, command }: McpServerConfig): boolean {
  return type === "stdio" || (type === undefined && command !== undefined);
}

/** The command or the address, as a person would type it. */
export function targetOf(config: McpServerConfig): string {
  if (!isLocal(config)) return config.url ?? "";
  return [config.command ?? "", ...(config.args ?? [])].map(quoted).join(" ");
}

export function quoted(word: string): string {
  return /^[\w@%+=:,./\\<>-]+$/.test(word) ? word : JSON.stringify(word);
}

function faultOf(config: McpServerConfig): string | undefined {
  if (/\p{Cc}/u.test(config.name)) return "its name is not plain text. Rename it.";
  if (isLocal(config)) return config.command ? undefined : 'it has no "command". Add one.';
  if (!config.url) return 'it has neither a "command" nor a "url". Add one.';
  if (/^(http|ws)s?:$/.test(URL.parse(config.url)?.protocol ?? "")) return undefined;
  return 'its "url" must start with http://, https://, ws:// or wss://.';
}
