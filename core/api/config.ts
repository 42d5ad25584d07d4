import type { configMethods } from "../../protocol/methods/config.ts";
import { withEveryModel } from "../models/choose-model.ts";
import type { Call, Handlers } from "./handler.ts";

const liveOf = ({ core, session }: Call) => core.liveConfig(session.workspace);
const changes = () => import("../config/settings/change-settings.ts");
const choices = () => import("../config/settings/model-choices.ts");

export const configHandlers: Handlers<typeof configMethods> = {
  async "model/list"(_, call) {
    const { models, modes } = (await withEveryModel(await liveOf(call).get(), call.signal)).config;
    return {
      models: models.map(({ name, provider, model, roles }) => ({ name, provider, model, roles })),
      defaultModel: models.find(({ roles }) => roles.includes("chat"))?.name,
      modeModels: { plan: modes?.plan?.model, act: modes?.act?.model },
    };
  },

  "model/providers": async (_, call) => ({ providers: await (await choices()).listProviders(liveOf(call)) }),

  "model/discover": async (_, call) => ({ found: await (await choices()).discoverNow(liveOf(call)) }),

  "model/available": async ({ draft }, call) => ({
    models: await (await choices()).availableModels(liveOf(call), draft, call.signal),
  }),

  async "model/test"({ name, draft }, call) {
    if (draft) return (await choices()).testDraft(liveOf(call), draft, call.signal);
    return (await import("../doctor/test-model.ts")).testModel(await liveOf(call).get(), name, call.signal);
  },

  "config/read": async (_, call) =>
    (await import("../config/settings/read-settings.ts")).readSettings(liveOf(call)),

  async "config/saveModel"({ draft }, call) {
    await (await changes()).saveModel(liveOf(call), draft);
    return {};
  },

  async "config/removeModel"({ name }, call) {
    await (await changes()).removeModel(liveOf(call), name);
    return {};
  },

  async "config/moveModel"({ name, before }, call) {
    await (await changes()).moveModel(liveOf(call), name, before);
    return {};
  },

  async "config/changePermissions"(change, call) {
    await (await changes()).changePermissions(liveOf(call), change);
    return {};
  },
};
