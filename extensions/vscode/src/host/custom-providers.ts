import type { HostHandlers } from "../../../../protocol/client.ts";
import type { ProviderOffer } from "../../../../protocol/methods/plugins.ts";
import type { ContextProvider, ProvidedItem } from "../../../../protocol/sdk/plugin.ts";

/** Continue's shape. It runs in the editor, so it has `vscode` itself in place of `extras.ide`. */
interface CustomProvider {
  description: ProviderOffer;
  getContextItems(query: string, extras: object): Promise<ProvidedItem[]>;
  loadSubmenuItems?(extras: object): ReturnType<Required<ContextProvider>["loadSubmenuItems"]>;
}

/** The API that other extensions get, and the answers to the core about what they register. */
export function customProviders() {
  const providers = new Map<string, CustomProvider>();
  const handlers: HostHandlers = {
    "host/contextProviders": () => ({ providers: [...providers.values()].map((each) => each.description) }),
    "host/contextChoices": async ({ title }) => ({
      choices: (await providers.get(title)?.loadSubmenuItems?.({ fetch })) ?? [],
    }),
    "host/contextItems": async ({ title, query, fullInput }) => ({
      items: (await providers.get(title)?.getContextItems(query, { fullInput, fetch })) ?? [],
    }),
  };

  function registerCustomContextProvider(provider: CustomProvider): { dispose(): void } {
    const title = provider.description?.title;
    if (!title) throw new Error("A context provider needs description.title.");
    providers.set(title, provider);
    return { dispose: () => void providers.delete(title) };
  }
  return { handlers, api: { registerCustomContextProvider } };
}
