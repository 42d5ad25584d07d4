import type { indexMethods } from "../../protocol/methods/index.ts";
import type { Call, Handlers } from "./handler.ts";

async function statuses({ core, session }: Call) {
  return { roots: (await core.indexes()).of(session.workspace).map((index) => index.status) };
}

export const indexHandlers: Handlers<typeof indexMethods> = {
  async "index/search"({ query, limit }, { core, session, signal }) {
    return { hits: await (await core.indexes()).search(session.workspace, query, limit, signal) };
  },

  async "index/build"(_, call) {
    await (await call.core.indexes()).build(call.session.workspace, call.signal);
    return statuses(call);
  },

  "index/status": (_, call) => statuses(call),

  async "index/pause"({ paused }, call) {
    (await call.core.indexes()).setPaused(paused);
    return statuses(call);
  },

  async "index/localModel"(_, { core }) {
    const { isInstalled } = await import("../index/local-model/install.ts");
    return { installed: isInstalled(core.options.home) };
  },

  async "index/installModel"(_, { core, session, signal }) {
    const { installModel } = await import("../index/local-model/install.ts");
    await installModel(core.options.home, core.liveConfig(session.workspace), signal);
    return {};
  },
};
