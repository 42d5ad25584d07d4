import type { Finding } from "./findings.ts";
import { parseJson } from "./parse-json.ts";
import { isMapping, type KeyPath } from "./schema.ts";
import { referenceTo } from "./secrets.ts";

type Mapping = Record<string, unknown>;

/** Keys of `config.json` that are converted below, or that concern only Continue's own interface. */
const SPENT_KEYS = `env systemMessage completionOptions slashCommands customCommands contextProviders
  embeddingsProvider tabAutocompleteModel tabAutocompleteOptions reranker experimental allowAnonymousTelemetry
  disableIndexing disableSessionTitles userToken ui analytics data mergeBehavior`;
const SPENT_MODEL_KEYS = `title completionOptions systemMessage template underlyingProviderName isFromAutoDetect
  maxChunkSize maxBatchSize maxEmbeddingChunkSize maxEmbeddingBatchSize`;
/** What `config.yaml` keeps in a model's `env`. */
const VENDOR_KEYS = `apiType apiVersion deployment deploymentId engine projectId region profile accessKeyId
  secretAccessKey modelArn aiGatewaySlug accountId`;
const CAPABILITIES = { tools: "tool_use", uploadImage: "image_input", nextEdit: "next_edit" };
const JSON_NAMES: Record<string, string> = { defaultCompletionOptions: "completionOptions" };

/** Reads Continue's `config.json` into the shape of `config.yaml`. Wrong values pass through, to be named later. */
export function parseContinueJson(text: string, file: string) {
  const parsed = parseJson(text, file);
  const json = mapping(withEnvReferences(parsed.root, parsed.root.env));
  const root = omit(json, SPENT_KEYS);
  const origins = new Map<string, KeyPath>();
  const warnings: Finding[] = [];

  /** Converts one entry or a list of them into a section, and remembers where each was written. */
  function move(from: string[], section: string, convert: (entry: Mapping, at: KeyPath) => unknown): void {
    const given = from.reduce<unknown>((value, key) => mapping(value)[key], json);
    if (given === undefined || given === null) return;
    const isList = Array.isArray(given);
    const entries = from[0] !== section && Array.isArray(root[section]) ? root[section] : [];
    root[section] = entries;
    for (const [index, entry] of (isList ? given : [given]).entries()) {
      const at = isList ? [...from, index] : from;
      const converted = isMapping(entry) ? convert(entry, at) : entry;
      if (converted !== undefined) origins.set(`${section}.${entries.push(converted) - 1}`, at);
    }
  }

  const names = new Set<unknown>();
  function model(entry: Mapping, role?: string): Mapping {
    const isText = role === undefined || role === "autocomplete";
    const result = convertModel(entry, isText ? mapping(json.completionOptions) : {});
    if (role && names.has(result.name)) result.name = `${result.name} (${role})`;
    names.add(result.name);
    return role ? { ...result, roles: [role] } : result;
  }

  function sideModel(entry: Mapping, role: string, at: KeyPath): Mapping | undefined {
    if (entry.model) return model(entry, role);
    if (entry.provider === "transformers.js") return model({ ...entry, model: "all-MiniLM-L6-v2" }, role);
    warnings.push({ path: at, message: `"${String(at[0])}" names no model, so it is skipped. Add "model".` });
    return undefined;
  }

  move(["models"], "models", (entry) => model(entry));
  const chatModels = Array.isArray(root.models) ? root.models.filter(isMapping) : [];
  move(["tabAutocompleteModel"], "models", (entry) => ({
    ...model(entry, "autocomplete"),
    autocompleteOptions: entry.autocompleteOptions ?? json.tabAutocompleteOptions,
  }));
  move(["embeddingsProvider"], "models", (entry, at) => sideModel(entry, "embed", at));
  move(["reranker"], "models", ({ name, params, ...rest }, at) => {
    const { modelTitle, ...options } = mapping(params);
    const judge = name === "llm" && chatModels.find((each) => each.name === modelTitle);
    return judge ? model(judge, "rerank") : sideModel({ provider: name, ...rest, ...options }, "rerank", at);
  });

  if (json.systemMessage) move(["systemMessage"], "rules", (entry) => entry);
  move(["customCommands"], "prompts", convertCommand);
  move(["slashCommands"], "prompts", (entry) => {
    // An entry with only a name switches on one of Continue's own commands.
    const command = convertCommand(entry);
    return command.prompt || command.model || command.context ? command : undefined;
  });
  move(["contextProviders"], "context", ({ name, ...rest }) => ({ provider: name, ...rest }));
  move(["docs"], "docs", ({ title, ...rest }) => ({ name: title, ...rest }));
  if (isMapping(root.mcpServers)) root.mcpServers = namedEntries(root.mcpServers);
  move(["experimental", "modelContextProtocolServers"], "mcpServers", ({ transport, name, timeout }, at) => {
    const { server_name, ...rest } = mapping(transport);
    return {
      name: name ?? server_name ?? `mcp-${(Number(at[2]) || 0) + 1}`,
      ...rest,
      connectionTimeout: timeout,
    };
  });

  return {
    // The round trip drops what is undefined.
    root: JSON.parse(JSON.stringify(root)) as Mapping,
    warnings,
    lineOf(path: KeyPath): number {
      const origin = origins.get(path.slice(0, 2).join("."));
      const rest = path.slice(2).map((step) => JSON_NAMES[String(step)] ?? step);
      return parsed.lineOf(origin ? [...origin, ...rest] : path);
    },
  };
}

function convertModel(entry: Mapping, sharedOptions: Mapping): Mapping {
  const { capabilities, systemMessage } = entry;
  const vendor = Object.fromEntries(
    words(VENDOR_KEYS).flatMap((key) => (key in entry ? [[key, entry[key]]] : [])),
  );
  const embedOptions = {
    maxChunkSize: entry.maxEmbeddingChunkSize ?? entry.maxChunkSize,
    maxBatchSize: entry.maxEmbeddingBatchSize ?? entry.maxBatchSize,
  };
  return {
    name: entry.title ?? entry.model,
    ...omit(entry, `${SPENT_MODEL_KEYS} ${VENDOR_KEYS}`),
    capabilities: isMapping(capabilities)
      ? Object.entries(CAPABILITIES).flatMap(([key, name]) =>
          (capabilities[key] ?? key === "tools") ? name : [],
        )
      : capabilities,
    // An empty list would say nothing, where this says no.
    ...(isMapping(capabilities) && capabilities.tools === false && { toolFormat: "text" }),
    defaultCompletionOptions: merged(sharedOptions, entry.completionOptions, entry.defaultCompletionOptions),
    chatOptions: merged({ baseSystemMessage: systemMessage }, entry.chatOptions),
    embedOptions: merged(embedOptions, entry.embedOptions),
    env: merged(vendor, entry.env),
  };
}

function convertCommand(entry: Mapping): Mapping {
  const { name, description, prompt, model, context, contextProviders } = {
    ...mapping(entry.params),
    ...entry,
  };
  const attached = [context ?? contextProviders ?? []]
    .flat()
    .map((each) => (isMapping(each) ? (each.provider ?? each.name) : each));
  return {
    name: typeof name === "string" ? name.replace(/^\//, "") : name,
    description,
    prompt,
    model,
    context: attached.length > 0 ? attached : undefined,
  };
}

/** `"env": ["NAME"]` makes each value that is exactly `NAME` stand for that variable. */
function withEnvReferences(root: unknown, env: unknown): unknown {
  if (!Array.isArray(env)) return root;
  const names = new Set(env);
  return JSON.parse(JSON.stringify(root), (_, value) => (names.has(value) ? referenceTo(value) : value));
}

function namedEntries(map: Mapping): Mapping[] {
  return Object.entries(map).map(([name, entry]) => ({ name, ...mapping(entry) }));
}

function merged(...parts: unknown[]): Mapping | undefined {
  const entries = parts
    .flatMap((part) => Object.entries(mapping(part)))
    .filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function omit(entry: Mapping, keys: string): Mapping {
  const left = new Set(words(keys));
  return Object.fromEntries(Object.entries(entry).filter(([key]) => !left.has(key)));
}

function words(text: string): string[] {
  return text.split(/\s+/);
}

function mapping(value: unknown): Mapping {
  return isMapping(value) ? value : {};
}
