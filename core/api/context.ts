import type { contextMethods } from "../../protocol/methods/context.ts";
import type { ContextProvider, ContextScope } from "../context/provider.ts";
import { UserError } from "../errors.ts";
import type { Call, Handlers } from "./handler.ts";
import { hostFor } from "./host-editor.ts";
import type { Session } from "./session.ts";

const caches = new WeakMap<Session, Map<string, Promise<unknown>>>();

async function scopeOf({ core, session, signal }: Call, fullInput = ""): Promise<ContextScope> {
  const { workspace } = session;
  const { home } = core.options;
  const loaded = await core.config(workspace);
  const { privacyOf } = await import("../permissions/privacy.ts");
  const cache = caches.get(session) ?? new Map<string, Promise<unknown>>();
  caches.set(session, cache);

  return {
    workspace: { ...workspace, screen: privacyOf(home, workspace, loaded) },
    home,
    config: loaded.config,
    signal,
    fullInput,
    indexes: () => core.indexes(),
    openFetch: async () => (await import("../net/fetch.ts")).fetchFor(loaded),
    askHost: async (method, params) =>
      hostFor(core.sessions, workspace, method)?.askHost(method, params, signal),
    cached<Value>(key: string, maxAgeMs: number, load: (signal: AbortSignal) => Promise<Value>) {
      if (!cache.has(key)) {
        // Each key that the user types cancels the request before it. The load must outlive that.
        const loading = load(session.signal);
        const forget = (): boolean => cache.delete(key);
        cache.set(key, loading);
        loading.then(() => setTimeout(forget, maxAgeMs).unref(), forget);
      }
      return cache.get(key) as Promise<Value>;
    },
  };
}

async function offered(call: Call): Promise<ContextProvider[]> {
  const { core, session } = call;
  const scope = await scopeOf(call);
  const { providerSources } = await import("../context/sources.ts");
  const lists = await Promise.allSettled(providerSources.map((source) => source(core, scope)));
  return lists
    .flatMap((list) => (list.status === "fulfilled" ? list.value : []))
    .filter(({ needsHost }) => !needsHost || hostFor(core.sessions, session.workspace, needsHost))
    .filter(({ name }, at, all) => all.findIndex((other) => other.name === name) === at);
}

async function providerNamed(name: string, call: Call): Promise<ContextProvider> {
  const providers = await offered(call);
  const provider = providers.find((each) => each.name === name);
  if (provider) return provider;
  const names = providers.map((each) => each.name).join(", ");
  throw new UserError(
    "notFound",
    `There is no context provider "${name.slice(0, 100)}" here. Use one of: ${names}.`,
  );
}

export const contextHandlers: Handlers<typeof contextMethods> = {
  "context/providers": async (_, call) => ({
    providers: (await offered(call)).map((provider) => {
      const { name, title, description, kind } = provider;
      return {
        name,
        title,
        description,
        kind,
        inline: provider.kind === "submenu" ? provider.inline : undefined,
      };
    }),
  }),

  async "context/search"({ provider: name, query, limit }, call) {
    const provider = await providerNamed(name, call);
    if (provider.kind !== "submenu")
      throw new UserError("usage", `@${name} has no choices. Use context/resolve.`);
    return { choices: await provider.search(query, limit, await scopeOf(call)) };
  },

  async "context/resolve"({ provider: name, input, fullInput }, call) {
    const provider = await providerNamed(name, call);
    const { resolveContext } = await import("../context/resolve.ts");
    const { secrets } = await call.core.config(call.session.workspace);
    return { items: await resolveContext(provider, input, await scopeOf(call, fullInput), secrets) };
  },

  async "context/expand"({ text }, call) {
    const { expandMentions } = await import("../context/mentions.ts");
    const { secrets } = await call.core.config(call.session.workspace);
    return expandMentions(await offered(call), await scopeOf(call, text), secrets);
  },
};
