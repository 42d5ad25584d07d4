import { readdirSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import type { LoadedConfig } from "../config/load-config.ts";
import { parseYaml } from "../config/parse-yaml.ts";
import { readSettingsFile } from "../config/read-settings-file.ts";
import { isMapping } from "../config/schema.ts";
import { expandReferences, referencedNames, SECRET_NAME } from "../config/secrets.ts";
import { type ConfigSource, isJson } from "../config/sources.ts";
import { lookUp, notSet } from "../config/variables.ts";
import { messageOf } from "../errors.ts";
import { isTrusted } from "../permissions/trust.ts";
import { type Entry, entryOf } from "./entry.ts";
import { type Place, serverPlaces } from "./files.ts";

const MAX_SERVERS = 100;
/** `${NAME}` and `${NAME:-default}`, as `.mcp.json` has them. */
const SHELL_REFERENCE = /\$\{(\w+)(?::-([^}]*))?\}/g;

export interface ServerFile extends Place {
  trusted: boolean;
}

export function serverFiles(source: ConfigSource): ServerFile[] {
  const places = serverPlaces(source);
  const trusted = places.some(({ inWorkspace }) => inWorkspace) && trusts(source);
  return places.flatMap((place) =>
    pathsOf(place).map((path) => ({ ...place, path, trusted: trusted || !place.inWorkspace })),
  );
}

/** All servers of a workspace. Of two with one name, the workspace's wins, and then Axle's own. */
export async function readEntries(
  loaded: LoadedConfig,
  files: ServerFile[],
  source: ConfigSource,
): Promise<{ entries: Entry[]; warnings: string[] }> {
  const warnings: string[] = [];
  const read = async (inWorkspace: true | undefined): Promise<Entry[]> => {
    const entries: Entry[] = [];
    for (const file of files.filter((each) => each.trusted && each.inWorkspace === inWorkspace)) {
      try {
        entries.push(...(await readFile(file, source)));
      } catch (error) {
        warnings.push(`${messageOf(error)} Its MCP servers are skipped.`);
      }
    }
    return entries;
  };

  const [user = [], ...workspace] = (loaded.layers ?? []).map(({ config, file }) =>
    config.mcpServers.map((server) => {
      const entry = entryOf(server, file.path, loaded.secrets);
      return { ...entry, fault: loaded.serverFaults?.get(server.name) ?? entry.fault };
    }),
  );
  const all = [...workspace.reverse().flat(), ...(await read(true)), ...user, ...(await read(undefined))];
  const entries = [...Map.groupBy(all, ({ config }) => config.name).values()].flatMap((same) =>
    same.slice(0, 1),
  );
  if (entries.length > MAX_SERVERS) warnings.push(`Only the first ${MAX_SERVERS} MCP servers are used.`);
  return { entries: entries.slice(0, MAX_SERVERS), warnings };
}

function trusts({ home, workspaceRoot }: ConfigSource): boolean {
  try {
    return isTrusted(home, workspaceRoot);
  } catch {
    return false;
  }
}

function pathsOf({ path, format }: Place): string[] {
  if (format !== "continue") return [path];
  try {
    const names = readdirSync(path).filter((name) => /^[^.].*\.(ya?ml|jsonc?)$/i.test(name));
    return names.sort().map((name) => join(path, name));
  } catch {
    return [];
  }
}

async function readFile(file: Place, source: ConfigSource): Promise<Entry[]> {
  const { path, format } = file;
  const text = readSettingsFile(path) ?? "";
  if (/^\s*```/.test(text))
    throw new Error(`${path} was pasted with its Markdown fence. Remove those lines.`);
  const root = isJson(path)
    ? (await import("../config/parse-json.ts")).parseJson(text, path).root
    : await parseYaml(text, path);

  const servers = serversIn(root, path);
  if (servers.length > MAX_SERVERS)
    throw new Error(`${path} names more than ${MAX_SERVERS} servers. Keep fewer.`);

  const takesShellForm = format !== "cline" && isJson(path);
  const shellNames = takesShellForm ? [...text.matchAll(SHELL_REFERENCE)].map(([, name = ""]) => name) : [];
  const names = [...new Set([...referencedNames(servers), ...shellNames])];
  const { values, unreadable } = await lookUp(names, source, format === "continue" ? "continue" : "axle");
  const secrets = [...values].flatMap(([name, value]) => (SECRET_NAME.test(name) ? value : []));
  values.set("workspaceFolder", source.workspaceRoot);

  return servers.map((server) => {
    if (typeof server.uses === "string") {
      const fault = `${path}: a hub block cannot be loaded. Write the server out there.`;
      return { config: { name: server.uses }, source: path, secrets: [], fault };
    }
    const expanded = expandReferences(server, [], (name) => values.get(name));
    const unset = expanded.unset.map(({ name }) => name);
    const fill = (reference: string, name: string, fallback?: string): string => {
      const value = values.get(name) ?? fallback;
      if (value === undefined) unset.push(name);
      return value ?? reference;
    };
    const filled: unknown = JSON.parse(JSON.stringify(expanded.value), (_, value) =>
      takesShellForm && typeof value === "string" ? value.replace(SHELL_REFERENCE, fill) : value,
    );

    const entry = entryOf(filled, path, [...secrets, ...expanded.secrets]);
    // To Cline, an address with no type means SSE.
    if (format === "cline" && !entry.config.command && /^http/i.test(entry.config.url ?? ""))
      entry.config.type ??= "sse";
    const [missing] = unset;
    return missing
      ? { ...entry, fault: `${path}: ${unreadable.get(missing) ?? notSet(missing, source)}` }
      : entry;
  });
}

function serversIn(root: Record<string, unknown>, path: string): Record<string, unknown>[] {
  const servers = root.mcpServers ?? root.servers;
  if (Array.isArray(servers)) return servers.map((server) => Object(server));
  if (isMapping(servers))
    return Object.entries(servers).map(([name, server]) => ({ ...Object(server), name }));
  if (servers !== undefined && servers !== null)
    throw new Error(`${path}: "mcpServers" must be a map or a list.`);

  // In Continue's folder, a file may be one server, which then has the file's name.
  const isOne = basename(dirname(path)) === "mcpServers" && (root.command ?? root.url) !== undefined;
  if (isOne) return [{ name: basename(path, extname(path)), ...root }];
  if (servers === null || Object.keys(root).length === 0) return [];
  throw new Error(`${path} has no "mcpServers". Put the servers under that key.`);
}
