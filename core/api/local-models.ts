import type { localModelMethods } from "../../protocol/methods/local-models.ts";
import type { Call, Handlers } from "./handler.ts";

const library = () => import("../models/local/library.ts");

const placeOf = ({ core, session }: Call) => ({
  home: core.options.home,
  folder: session.workspace.root,
  config: core.liveConfig(session.workspace),
});

export const localModelHandlers: Handlers<typeof localModelMethods> = {
  "localModel/list": async (_, call) => (await library()).listModels(placeOf(call)),

  async "localModel/pull"({ model }, call) {
    const { pullModel } = await library();
    const name = await pullModel(
      placeOf(call),
      model,
      (progress) => call.session.notify("localModel/progress", progress),
      call.signal,
    );
    return { name };
  },

  async "localModel/remove"({ model }, call) {
    await (await library()).removeModel(placeOf(call), model);
    return {};
  },
};
