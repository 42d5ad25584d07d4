import { referenceTo } from "../../../core/config/secrets.ts";
import { messageOf } from "../../../core/errors.ts";
import type { ModelDraft, ProviderInfo } from "../../../protocol/methods/config.ts";
import { newDraft, withWholeAddress } from "../../../protocol/model-draft.ts";
import type { App } from "../app.ts";
import { askText, choose, paragraph, waitFor } from "../dialog.ts";
import { span, wrap } from "../text/line.ts";

/** Resolves with the new model's name, or with nothing when the user goes back. A slip costs only its own answer. */
export async function connect(
  app: App,
  provider: ProviderInfo,
  needsAddress = false,
): Promise<string | undefined> {
  const draft = newDraft(provider);
  while (await askDetails(app, provider, draft, needsAddress)) {
    const whole = await waitFor(app, "Looking for the server", () => withWholeAddress(app.client, draft));
    if (!whole) continue;
    Object.assign(draft, whole);
    const models = await listModels(app, draft);
    const name = models && (await chooseAndSave(app, draft, models));
    if (name) return name;
  }
  return undefined;
}

/** Fills in `draft`, from what it already has. Says whether the user went through with it. */
async function askDetails(
  app: App,
  provider: ProviderInfo,
  draft: ModelDraft,
  needsAddress: boolean,
): Promise<boolean> {
  const title = `Connect to ${provider.title}`;

  if (needsAddress || provider.local || provider.needs.includes("apiBase")) {
    const body = paragraph("The server's address.");
    const initial = draft.apiBase ?? provider.apiBase;
    const address = await askText(app, { title, body, initial, placeholder: "http://localhost:8080/v1" });
    if (!address) return false;
    draft.apiBase = address;
  }
  for (const key of provider.needs.filter((each) => each !== "apiBase")) {
    const value = await askText(app, { title, body: paragraph(`Its ${key}.`), initial: draft.extras?.[key] });
    if (!value) return false;
    draft.extras = { ...draft.extras, [key]: value };
  }
  if (provider.takesKey) {
    const { keyVariable } = provider;
    const body = paragraph("The API key. It is not shown, and is saved apart from the config.");
    const otherwise = draft.apiKey ? "to keep the last" : keyVariable ? `to use ${keyVariable}` : "for none";
    const placeholder = `Paste it, or press Enter ${otherwise}`;
    const key = await askText(app, { title, body, placeholder, isSecret: true });
    if (key === undefined) return false;
    draft.apiKey = key || draft.apiKey || (keyVariable ? referenceTo(keyVariable) : "");
  }
  return true;
}

/** Gives nothing when the user goes back. */
function afterFailure(app: App, title: string, message: string, anyway: string) {
  return choose<"again" | "anyway" | undefined>(app, {
    title,
    color: "red",
    body: (width) => wrap([span(message)], width),
    options: [
      { label: "Go back and change it", value: undefined },
      { label: "Try again", value: "again" },
      { label: anyway, value: "anyway" },
    ],
  });
}

async function listModels(app: App, draft: ModelDraft): Promise<string[] | undefined> {
  try {
    const listing = (signal: AbortSignal) => app.client.request("model/available", { draft }, signal);
    return (await waitFor(app, "Asking for its models", listing))?.models;
  } catch (error) {
    const next = await afterFailure(app, "Its models cannot be listed", messageOf(error), "Name one myself");
    if (next === "again") return listModels(app, draft);
    return next && [];
  }
}

export async function chooseAndSave(
  app: App,
  connection: ModelDraft,
  models: string[],
): Promise<string | undefined> {
  const { client } = app;
  const title = "Which model?";
  const options = [...models.map((label) => ({ label, value: label })), { label: "Another…", value: "" }];
  let model = models.length > 0 ? await choose(app, { title, options, search: true }) : "";
  if (model === "") model = await askText(app, { title, placeholder: "Its name at the provider" });
  if (!model) return undefined;

  const draft = { ...connection, model };
  for (let next: string | undefined = "again"; next === "again"; ) {
    const outcome = await waitFor(app, `Testing ${model}`, (signal) =>
      client.request("model/test", { draft }, signal),
    );
    if (outcome?.ok) break;
    next = outcome && (await afterFailure(app, "The test failed", outcome.message, "Save anyway"));
    if (!next) return undefined;
  }

  await client.request("config/saveModel", { draft });
  await app.readConfig();
  return app.models?.models.findLast((each) => each.provider === draft.provider && each.model === model)
    ?.name;
}
