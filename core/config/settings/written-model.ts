import type { ModelDraft } from "../../../protocol/methods/config.ts";
import { UserError } from "../../errors.ts";
import { presetOf } from "../../models/presets.ts";
import { maskText } from "../mask.ts";
import { isMapping, ModelConfig } from "../schema.ts";
import { nameOf } from "../validate.ts";

/** A model's entry as it stands in a file, with its references. */
export type WrittenModel = Record<string, unknown>;

export function modelsIn(root: Record<string, unknown>): unknown[] {
  root.models ??= [];
  if (Array.isArray(root.models)) return root.models;
  throw new UserError("config", '"models" in the config is not a list. Mend that in the file first.');
}

export function findModel(root: Record<string, unknown>, name: string): WrittenModel {
  const entry = modelsIn(root).find((each) => nameOf(each) === name);
  if (isMapping(entry)) return entry;
  throw new UserError("notFound", `Your config has no model named "${name}". It may have changed meanwhile.`);
}

/** The address as Settings shows it. */
export function shownAddress({ apiBase }: WrittenModel): string | undefined {
  return typeof apiBase === "string" && apiBase ? maskText(apiBase, []) : undefined;
}

export function extraKeys(provider: string): string[] {
  return presetOf(provider)?.needs?.filter((key) => key !== "apiBase") ?? [];
}

/** Whether a draft still speaks to the server that the entry's key was given for. */
export function isSameServer(entry: WrittenModel, draft: ModelDraft): boolean {
  const origin = (address = "") => URL.parse(address)?.origin ?? address.trim();
  const isSameProvider = String(entry.provider).toLowerCase() === draft.provider.toLowerCase();
  return isSameProvider && origin(shownAddress(entry)) === origin(draft.apiBase);
}

/** Writes a draft over an entry. What it leaves as it was shown stays as it was written. */
export function applyDraft(entry: WrittenModel, draft: ModelDraft): void {
  if (entry.apiKey && draft.apiKey === undefined && !isSameServer(entry, draft)) {
    throw new UserError("usage", "The saved key is for another server. Enter a key for this one, or none.");
  }
  const set = (key: string, value: unknown, holder = entry): void => {
    if (value === undefined || value === "") delete holder[key];
    else holder[key] = value;
  };

  set("name", draft.name.trim() || draft.model.trim());
  if (String(entry.provider).toLowerCase() !== draft.provider) set("provider", draft.provider);
  set("model", draft.model.trim());
  if (draft.apiBase !== shownAddress(entry)) set("apiBase", draft.apiBase?.trim());
  if (draft.apiKey !== undefined) set("apiKey", draft.apiKey.trim());
  if (draft.contextLength !== undefined || typeof entry.contextLength === "number") {
    set("contextLength", draft.contextLength);
  }
  for (const key of extraKeys(draft.provider)) {
    set(key, draft.extras?.[key]?.trim(), isMapping(entry.env) && key in entry.env ? entry.env : entry);
  }
  const roles = Array.isArray(entry.roles) ? entry.roles : ModelConfig.shape.roles.parse(undefined);
  if (roles.toSorted().join() !== draft.roles.toSorted().join()) set("roles", draft.roles);
}
