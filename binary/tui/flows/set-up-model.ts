import { messageOf } from "../../../core/errors.ts";
import type { Discovered, ModelDraft, ProviderInfo } from "../../../protocol/methods/config.ts";
import type { LocalModel } from "../../../protocol/methods/local-models.ts";
import type { App } from "../app.ts";
import { askText, choose, paragraph, waitFor } from "../dialog.ts";
import type { Option } from "../panel.ts";
import { span, wrap } from "../text/line.ts";

/** Resolves with the new model's name, or with nothing when the user goes back. */
type Way = () => Promise<string | undefined>;

const COMMON = ["anthropic", "openai", "gemini", "openrouter", "ollama", "lmstudio"];

const reference = (variable: string): string => `\${{ secrets.${variable} }}`;
const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;

function newDraft(provider: string): ModelDraft {
  return { name: "", provider, model: "", roles: ["chat", "edit", "apply", "summarize"] };
}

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
    const body = paragraph("Axle works with the model that you have. Your code goes to it and nowhere else.");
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
  const draft = { ...newDraft(provider), apiBase, apiKey: keyVariable && reference(keyVariable) };
  return {
    label: all.find(({ id }) => id === provider)?.title ?? provider,
    detail: `Found here: ${keyVariable ?? apiBase}`,
    value: () => finish(app, draft, models),
  };
}

async function connect(app: App, provider: ProviderInfo, needsAddress = false): Promise<string | undefined> {
  const draft = newDraft(provider.id);
  const title = `Connect to ${provider.title}`;

  if (needsAddress || provider.local || provider.needs.includes("apiBase")) {
    const body = paragraph("The server's address.");
    draft.apiBase = await askText(app, {
      title,
      body,
      initial: provider.apiBase,
      placeholder: "https://host/v1",
    });
    if (!draft.apiBase) return undefined;
  }
  for (const key of provider.needs.filter((each) => each !== "apiBase")) {
    const value = await askText(app, { title, body: paragraph(`Its ${key}.`) });
    if (!value) return undefined;
    draft.extras = { ...draft.extras, [key]: value };
  }
  if (provider.takesKey) {
    const { keyVariable } = provider;
    const body = paragraph("The API key. It is not shown, and is saved apart from the config.");
    const placeholder = keyVariable
      ? `Paste it, or press Enter to use ${keyVariable}`
      : "Paste it, or press Enter for none";
    const key = await askText(app, { title, body, placeholder, isSecret: true });
    if (key === undefined) return undefined;
    draft.apiKey = key || (keyVariable ? reference(keyVariable) : "");
  }

  const listed = await waitFor(app, "Asking for its models", (signal) =>
    app.client.request("model/available", { draft }, signal).catch((error) => {
      if (!signal.aborted) app.say(messageOf(error), "warning");
      return { models: [] };
    }),
  );
  return listed && finish(app, draft, listed.models);
}

async function finish(app: App, connection: ModelDraft, models: string[]): Promise<string | undefined> {
  const { client } = app;
  const title = "Which model?";
  const options = [...models.map((label) => ({ label, value: label })), { label: "Another…", value: "" }];
  let model = models.length > 0 ? await choose(app, { title, options, search: true }) : "";
  if (model === "") model = await askText(app, { title, placeholder: "Its name at the provider" });
  if (!model) return undefined;

  const draft = { ...connection, model };
  for (let next: string | undefined = "test"; next !== "save"; ) {
    const outcome = await waitFor(app, `Testing ${model}`, (signal) =>
      client.request("model/test", { draft }, signal),
    );
    if (outcome?.ok) break;
    next =
      outcome &&
      (await choose(app, {
        title: "The test failed",
        color: "red",
        body: (width) => wrap([span(outcome.message)], width),
        options: [
          { label: "Start over", value: "" },
          { label: "Try again", value: "test" },
          { label: "Save anyway", value: "save" },
        ],
      }));
    if (!next) return undefined;
  }

  await client.request("config/saveModel", { draft });
  await app.readConfig();
  return app.models?.models.findLast((each) => each.provider === draft.provider && each.model === model)
    ?.name;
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
