import { createRequire } from "node:module";
import type {
  Command,
  ContextProvider,
  Hooks,
  Plugin,
  PluginApi,
  Rule,
  Tool,
} from "../../../protocol/sdk/plugin.ts";
import { learnToolNames } from "./cline-tools.ts";
import type { LoadRequest } from "./messages.d.ts";

const SUPPLIED = ["@axle/sdk", "@cline/sdk", "@cline/core", "@cline/shared", "@cline/agents"];
const UNSUPPORTED = [
  "registerMessageBuilder",
  "registerProvider",
  "registerAutomationEventType",
  "registerMcpServer",
];

/** A process holds one plugin. */
export const registered = {
  tools: new Map<string, Tool>(),
  commands: new Map<string, Command>(),
  providers: new Map<string, ContextProvider>(),
  rules: [] as Rule[],
  hooks: [] as Hooks[],
};

export function asText(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "Done.");
}

/** Runs the plugin's files, and describes what they registered. */
export async function load({ kind, entries, root, branch }: LoadRequest): Promise<object> {
  supplySdk();
  // Only now: bun reads the settings of the folder that it starts in.
  process.chdir(root);

  const ignored = new Set<string>();
  const api: PluginApi = {
    ...Object.fromEntries(UNSUPPORTED.map((name) => [name, () => void ignored.add(name)])),
    registerTool: (tool) => void registered.tools.set(tool.name, tool),
    registerCommand: (command) => void registered.commands.set(command.name.replace(/^\//, ""), command),
    registerContextProvider: (provider) => void registered.providers.set(aboutOf(provider).title, provider),
    registerRule: (rule) => void registered.rules.push(rule),
  };
  const context = { workspaceInfo: { rootPath: root, latestGitBranchName: branch }, logger: console };

  for (const entry of entries) {
    const exported = await import(entry).catch(explainImport);
    if (kind === "config") {
      for (const provider of await providersOf(exported)) api.registerContextProvider(provider);
      continue;
    }
    const plugin: Plugin | undefined = exported.plugin ?? exported.default?.default ?? exported.default;
    if (typeof plugin !== "object" || typeof plugin?.name !== "string")
      throw new Error(`${entry} must export by default an object with a name, and setup or hooks`);
    if (plugin.disabled) continue;
    await plugin.setup?.(api, context);
    if (plugin.hooks) registered.hooks.push(plugin.hooks);
  }
  if (registered.hooks.length > 0) learnToolNames(entries);

  return {
    tools: [...registered.tools.values()].map(({ name, description, inputSchema, readOnly, timeoutMs }) => ({
      name,
      description,
      inputSchema: jsonSchemaOf(inputSchema, entries[0] ?? root),
      readOnly,
      timeoutMs,
    })),
    commands: [...registered.commands].map(([name, { description }]) => ({ name, description })),
    providers: [...registered.providers.values()].map(aboutOf),
    hooks: [...new Set(registered.hooks.flatMap(Object.keys))],
    hasRules: registered.rules.length > 0,
    ignored: [...ignored],
  };
}

function explainImport(error: Error): never {
  const [, name, module = ""] = /^Export named '(\w+)' not found in module '(.*)'/.exec(error?.message) ?? [];
  if (!SUPPLIED.includes(module)) throw error;
  throw new Error(`it imports ${name} from ${module}, which Axle does not supply to plugins`);
}

function supplySdk(): void {
  const exports = {
    createTool: (tool: Tool) => tool,
    estimateTokens: (characters: number) => Math.max(1, Math.ceil(characters / 3)),
    stripUtf8Bom: (text: string) => text.replace(/^\ufeff/, ""),
  };
  Bun.plugin({
    name: "supplied-sdk",
    setup(build) {
      for (const name of SUPPLIED) build.module(name, () => ({ loader: "object", exports }));
    },
  });
}

async function providersOf(exported: { modifyConfig?(config: object): unknown }): Promise<ContextProvider[]> {
  if (typeof exported.modifyConfig !== "function") throw new Error("it must export modifyConfig(config)");
  // The other lists are there so that a file that also adds to them still runs.
  const config = { contextProviders: [], models: [], slashCommands: [], customCommands: [], docs: [] };
  const changed = ((await exported.modifyConfig(config)) ?? config) as {
    contextProviders?: ContextProvider[];
  };
  // An entry without code only names a built-in provider.
  return (changed.contextProviders ?? []).filter(
    (provider) => typeof provider.getContextItems === "function",
  );
}

/** Continue's providers describe themselves in their own fields, or in an object under `description`. */
function aboutOf(provider: ContextProvider): Omit<ContextProvider, "getContextItems"> {
  const { title, displayTitle, description, type } =
    typeof provider.description === "object" ? (provider.description as ContextProvider) : provider;
  return { title, displayTitle, description, type };
}

function jsonSchemaOf(schema: object = {}, entry: string): object {
  if (!("~standard" in schema)) return { type: "object", ...schema };
  if (!("_zod" in schema)) throw new Error("a tool's inputSchema must be a JSON Schema or come from zod 4");
  return createRequire(entry)("zod/v4").toJSONSchema(schema, { io: "input" });
}
