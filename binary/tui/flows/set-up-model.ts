import { referenceTo } from "../../../core/config/secrets.ts";
import { messageOf } from "../../../core/errors.ts";
import type { Discovered, ProviderInfo } from "../../../protocol/methods/config.ts";
import type { LocalModel } from "../../../protocol/methods/local-models.ts";
import { newDraft } from "../../../protocol/model-draft.ts";
import { gigabytes } from "../../../protocol/sizes.ts";
import type { App } from "../app.ts";
import { choose, paragraph, waitFor } from "../dialog.ts";
import type { Option } from "../panel.ts";
import { chooseAndSave, connect } from "./connect-model.ts";

/** Resolves with the new model's name, or with nothing when the user goes back. */
type Way = () => Promise<string | undefined>;

const COMMON = ["anthropic", "openai", "gemini", "openrouter", "ollama", "lmstudio"];

/** From no model to a working one: choose, connect, test, save. */
export async function setUpModel(app: App): Promise<void> {
  const { client } = app;
  const { providers } = await client.request("model/providers", {});
  const discovery = await waitFor(app, "Looking for keys and local servers", (signal) =>
    client.request("model/discover", {}, signal),
  );
  if (!discovery) return;

  const offer = (provider: ProviderInfo): Option<Way> => ({
    label: provider.title,
    detail: provider.local ? "On your machine" : "With an API key",
    value: () => connect(app, provider),
  });
  const chatting = providers.filter(({ chats }) => chats);
  const compatible = chatting.filter(({ id }) => id === "openai");
  const options: Option<Way>[] = [
    ...discovery.found.filter(({ problem }) => !problem).map((found) => offerFound(app, found, providers)),
    ...COMMON.flatMap((id) => chatting.filter((each) => each.id === id)).map(offer),
    ...compatible.map((provider) => ({
      label: "Another server",
      detail: "OpenAI-compatible",
      value: () =>
        connect(app, { ...provider, title: "your server", apiBase: undefined, keyVariable: undefined }, true),
    })),
    { label: "Download a model", detail: "Axle runs it on this machine", value: () => download(app) },
    ...chatting.filter(({ id }) => !COMMON.includes(id)).map(offer),
  ];

  for (;;) {
    const body = paragraph("Use any model that you have. Your code goes to it and nowhere else.");
    const way = await choose(app, { title: "Set up a model", body, options, search: true });
    if (!way) return;
    const model = await way().catch((error) => app.say(messageOf(error), "error"));
    if (!model) continue;
    await app.choose({ model });
    return app.say(`${model} is ready.`);
  }
}

function offerFound(
  app: App,
  { provider, apiBase, keyVariable, models }: Discovered,
  all: ProviderInfo[],
): Option<Way> {
  const draft = {
    ...newDraft({ id: provider, chats: true }),
    apiBase,
    apiKey: keyVariable && referenceTo(keyVariable),
  };
  return {
    label: all.find(({ id }) => id === provider)?.title ?? provider,
    detail: `Found here: ${keyVariable ?? apiBase}`,
    value: () => chooseAndSave(app, draft, models),
  };
}

async function download(app: App): Promise<string | undefined> {
  const { client } = app;
  const { models, hasRuntime } = await client.request("localModel/list", {});
  const optionOf = ({ id, title, bytes, fits, note }: LocalModel): Option<string> => ({
    label: title,
    detail: `${gigabytes(bytes)} · ${fits ? note : "needs more memory than there is"}`,
    value: id,
  });
  const body = paragraph(`Choosing one downloads it${hasRuntime ? "" : ", and the program that runs it"}.`);
  const model = await choose(app, { title: "Download a model", body, options: models.map(optionOf) });
  if (!model) return undefined;

  let progress = "Starting…";
  const stop = client.on("localModel/progress", ({ stage, done, total }) => {
    const doing = { runtime: "Installing the runtime", download: "Downloading", verify: "Checking" }[stage];
    progress =
      total > 0 ? `${doing}: ${Math.floor((100 * done) / total)}% of ${gigabytes(total)}` : `${doing}…`;
    app.screen.redraw();
  });
  const pull = (signal: AbortSignal) => client.request("localModel/pull", { model }, signal);
  return (await waitFor(app, `Getting ${model}`, pull, () => progress).finally(stop))?.name;
}
