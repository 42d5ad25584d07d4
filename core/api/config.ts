import type { configMethods } from "../../protocol/methods/config.ts";
import { withEveryModel } from "../models/choose-model.ts";
import type { Handlers } from "./handler.ts";

export const configHandlers: Handlers<typeof configMethods> = {
  async "model/list"(_, { core, session }) {
    const { models } = (await withEveryModel(await core.config(session.workspace))).config;
    return {
      models: models.map(({ name, provider, model, roles }) => ({ name, provider, model, roles })),
      defaultModel: models.find(({ roles }) => roles.includes("chat"))?.name,
    };
  },
};
