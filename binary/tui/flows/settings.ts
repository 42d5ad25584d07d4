import type { App } from "../app.ts";
import { choose, inform } from "../dialog.ts";
import { dim, span, spread } from "../text/line.ts";
import { setUpModel } from "./set-up-model.ts";

export async function pickModel(app: App, typed: string): Promise<void> {
  const { models } = await app.client.request("model/list", {});
  const options = models
    .filter(({ roles }) => roles.includes("chat"))
    .map(({ name, provider, model }) => ({ label: name, detail: `${provider} · ${model}`, value: name }));
  const named = typed.trim();
  if (named && !options.some(({ value }) => value === named)) {
    throw new Error(`No model is named "${named}". /model lists them.`);
  }

  const adding = { label: "Add a model…", value: "" };
  const model =
    named ||
    (await choose(app, { title: "Model", options: [...options, adding], current: app.model, search: true }));
  if (model === adding.value) await setUpModel(app);
  else if (model !== undefined) await app.choose({ model });
}

export async function pickLevel(app: App): Promise<void> {
  const { noSandbox } = await app.client.request("permissions/read", {});
  const auto = noSandbox
    ? "Edits freely. Commands ask, as there is no sandbox here"
    : "Edits freely, and runs commands in a sandbox";
  const level = await choose<"ask" | "auto">(app, {
    title: "Permissions",
    current: app.level,
    options: [
      { label: "ask", detail: "Asks before edits and commands", value: "ask" },
      { label: "auto", detail: auto, value: "auto" },
    ],
  });
  if (!level) return;
  app.choices.permissions = level;
  if (app.isRunning) app.say("The running turn keeps the level that it began with.", "warning");
}

export async function showUsage(app: App): Promise<void> {
  const { task, window } = await app.client.request("task/read", { taskId: app.taskId, limit: 1 });
  const { input, output, cacheRead, cacheWrite, cost } = task.usage;
  const rows = Object.entries({
    "Tokens in the window": window?.used,
    "Size of the window": window?.size,
    "Tokens sent": input,
    "  read from the cache": cacheRead,
    "  written to the cache": cacheWrite,
    "Tokens received": output,
    Cost: cost === null ? undefined : `$${cost.toFixed(4)}`,
  });
  await inform(app, "Usage of this task", (width) =>
    rows.map(([name, value]) =>
      spread([dim(name)], [span(value?.toLocaleString("en") ?? "unknown")], Math.min(width, 40)),
    ),
  );
}
