import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { basename, dirname } from "node:path";
import type { LocalModel, LocalModelProgress } from "../../../protocol/methods/local-models.ts";
import type { Result } from "../../../protocol/methods.ts";
import type { LiveConfig } from "../../config/live-config.ts";
import type { LoadedConfig } from "../../config/load-config.ts";
import type { ModelConfig } from "../../config/schema.ts";
import { UserError } from "../../errors.ts";
import { fetchFor } from "../../net/fetch.ts";
import { asObject, asText } from "../json.ts";
import { checkModelFile, fitsIn, machineMemory, modelFile, namesAModel, offerOf, offers } from "./catalog.ts";
import { download, hubAddress, partsOf } from "./download.ts";
import { hasRuntime, installRuntime } from "./runtime.ts";

const PROGRESS_MS = 100;

export interface Place {
  home: string;
  /** Where a relative path starts. */
  folder: string;
  config: LiveConfig;
}

export async function listModels({ home, folder, config }: Place): Promise<Result<"localModel/list">> {
  const memory = machineMemory();
  const loaded = await config.get();
  const models = offers.map(async (offer): Promise<LocalModel> => {
    const { id, title, note, bytes } = offer;
    const file = modelFile(home, id, folder);
    const state = existsSync(file) ? "ready" : (await partsOf(file)).length > 0 ? "partial" : "absent";
    const inUse = state === "ready" && hasRuntime(home) && entryFor(loaded, home, file) !== undefined;
    return { id, title, note, bytes, fits: fitsIn(memory, offer), state, inUse };
  });
  return { models: await Promise.all(models), memory, hasRuntime: hasRuntime(home) };
}

/** Does whatever is still needed for the model to run, and gives its name in the config. */
export async function pullModel(
  { home, folder, config }: Place,
  model: string,
  report: (progress: LocalModelProgress) => void,
  signal: AbortSignal,
): Promise<string> {
  const loaded = await config.get();
  const offer = offerOf(model);
  const path = modelFile(home, model, folder);
  if (!offer) await checkModelFile(path);

  let reportedAt = -Infinity;
  const progress = (stage: LocalModelProgress["stage"], done: number, total: number) => {
    if (done < total && performance.now() - reportedAt < PROGRESS_MS) return;
    reportedAt = performance.now();
    report({ model, stage, done, total });
  };

  if (!hasRuntime(home)) {
    progress("runtime", 0, 0);
    await installRuntime(home, loaded, signal);
  }
  if (offer && !existsSync(path)) {
    const url = hubAddress(`${offer.repository}/resolve/main/${offer.file}`);
    await download({ url, path, fetch: await fetchFor(loaded), progress, signal });
  }

  const latest = await config.get();
  const known = entryFor(latest, home, path);
  if (known) return known.name;
  const name = freeName(latest, offer?.title ?? basename(path).replace(/\.gguf$/i, ""));
  await config.edit((root) => {
    const models = Array.isArray(root.models) ? root.models : [];
    root.models = [...models, { name, provider: "local", model: offer?.id ?? path }];
  });
  return name;
}

export async function removeModel({ home, folder, config }: Place, model: string): Promise<void> {
  const offer = offerOf(model);
  if (!offer)
    throw new UserError(
      "usage",
      `"${model}" is not a model that Axle downloads, so Axle does not delete it.`,
    );

  const file = modelFile(home, offer.id, folder);
  for (const path of [file, ...(await partsOf(file))]) await rm(path, { force: true });

  if (!entryFor(await config.get(), home, file)) return;
  const isIt = (entry: unknown) =>
    asText(asObject(entry)?.provider).toLowerCase() === "local" &&
    offerOf(asText(asObject(entry)?.model)) === offer;
  await config.edit((root) => {
    if (Array.isArray(root.models)) root.models = root.models.filter((entry) => !isIt(entry));
  });
}

function entryFor({ config, path }: LoadedConfig, home: string, file: string): ModelConfig | undefined {
  return config.models.find(
    ({ provider, model }) =>
      provider === "local" && namesAModel(model) && modelFile(home, model, dirname(path)) === file,
  );
}

function freeName({ config }: LoadedConfig, title: string): string {
  const taken = new Set(config.models.map(({ name }) => name));
  let name = title;
  for (let count = 2; taken.has(name); count++) name = `${title} (${count})`;
  return name;
}
