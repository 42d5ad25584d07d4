import type { Core } from "../core.ts";
import { usesMcp } from "../mcp/in-use.ts";
import type { ContextProvider, ContextScope } from "./provider.ts";

/**
 * Providers that exist only at run time. It is asked for each `context/*` request, so it answers from
 * what it already knows. If it fails, the other sources' providers are still offered.
 */
export type ProviderSource = (core: Core, scope: ContextScope) => Promise<ContextProvider[]>;

/** One lazy line each. Of two providers with one name, the earlier is offered. */
export const providerSources: ProviderSource[] = [
  async (_, { config }) => (await import("./providers.ts")).builtInProviders(config),
  async (core, scope) => (await import("../plugins/providers.ts")).pluginProviders(core, scope),
  async (_, scope) => (await import("../plugins/providers.ts")).editorProviders(scope),
  async (core, scope) =>
    usesMcp(core, scope.workspace, scope.config)
      ? (await import("../mcp/resources.ts")).resourceProviders(core, scope)
      : [],
];
