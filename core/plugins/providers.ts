import type { ContextItem } from "../../protocol/items.ts";
import type { ProvidedChoice, ProviderOffer } from "../../protocol/methods/plugins.ts";
import type { ContextProvider, ContextScope } from "../context/provider.ts";
import type { Core } from "../core.ts";
import { answerExtras } from "./answer-extras.ts";
import { findConfigs, findPlugins } from "./find.ts";
import { offersOf } from "./offers.ts";

/** A provider may ask a model. */
const ITEMS_TIMEOUT_MS = 120_000;
const CHOICES_AGE_MS = 30_000;

interface Source {
  items(query: string, scope: ContextScope): Promise<ContextItem[]>;
  choices(scope: ContextScope): Promise<ProvidedChoice[]>;
}

/** Those of plugins and of `config.ts` files. */
export async function pluginProviders(
  core: Core,
  { workspace: { root } }: ContextScope,
): Promise<ContextProvider[]> {
  const { home, continueHome } = core.options;
  const offers = await offersOf(core, root, [
    ...findConfigs(home, continueHome, root),
    ...findPlugins(home, root),
  ]);

  return offers.flatMap(({ plugin, offer }) =>
    offer.providers.map((provider) => {
      const options = (scope: ContextScope) => ({
        signal: scope.signal,
        timeoutMs: ITEMS_TIMEOUT_MS,
        answer: (name: string, params: unknown) => answerExtras(name, params, core, scope),
      });
      const name = provider.title;
      return providerOf(provider, {
        items: (query, scope) =>
          plugin.request("items", { name, query, fullInput: scope.fullInput }, options(scope)),
        choices: (scope) => plugin.request("choices", { name }, options(scope)),
      });
    }),
  );
}

/** Those that other extensions have registered with the editor's host. */
export async function editorProviders({ askHost }: ContextScope): Promise<ContextProvider[]> {
  const { providers = [] } = (await askHost("host/contextProviders", {})) ?? {};
  return providers.map((provider) => {
    const { title } = provider;
    return providerOf(provider, {
      items: async (query, scope) =>
        (await scope.askHost("host/contextItems", { title, query, fullInput: scope.fullInput }))?.items ?? [],
      choices: async (scope) => (await scope.askHost("host/contextChoices", { title }))?.choices ?? [],
    });
  });
}

function providerOf(
  { title, displayTitle, description = "", type }: ProviderOffer,
  source: Source,
): ContextProvider {
  const described = { name: title.replace(/[^\w-]+/g, "-"), title: displayTitle ?? title, description };
  if (type === "query") return { ...described, kind: "query", resolve: source.items };
  if (type !== "submenu")
    return { ...described, kind: "normal", resolve: (scope) => source.items("", scope) };

  return {
    ...described,
    kind: "submenu",
    resolve: source.items,
    async search(query, limit, scope) {
      const all = await scope.cached(`custom:${title}`, CHOICES_AGE_MS, (signal) =>
        source.choices({ ...scope, signal }),
      );
      const words = query.toLowerCase().split(/\s+/);
      const matches = (choice: ProvidedChoice) => {
        const text = `${choice.title} ${choice.description ?? ""}`.toLowerCase();
        return words.every((word) => text.includes(word));
      };
      return all.filter(matches).slice(0, limit);
    },
  };
}
