import type { Client } from "../../../protocol/client.ts";
import type { ModelDraft } from "../../../protocol/methods/config.ts";
import { completeAddress, urlOf, withWholeAddress } from "../../../protocol/model-draft.ts";
import type { ShownModel } from "./use-settings.ts";

export const ROLES = {
  chat: "Chat",
  edit: "Edit",
  apply: "Apply",
  summarize: "Summarize",
  subagent: "Subagent",
  autocomplete: "Autocomplete",
  embed: "Embed",
  rerank: "Rerank",
};

/** A model that was only discovered is in no file yet, so saving it adds one. */
export function draftOf({ origin, hasKey: _, fault: __, ...fields }: ShownModel): ModelDraft {
  return { ...fields, replaces: origin === "user" ? fields.name : undefined };
}

/** Whether the key that the model has was given for the server that the draft now names. */
export function keepsKey(draft: ModelDraft, original: ShownModel | undefined): boolean {
  const origin = (address = "") => urlOf(completeAddress(address))?.origin ?? address.trim();
  return (
    original?.hasKey === true &&
    original.provider === draft.provider &&
    origin(original.apiBase) === origin(draft.apiBase)
  );
}

/** The draft as the core should get it. */
export async function toSend(client: Client, typed: ModelDraft, original?: ShownModel): Promise<ModelDraft> {
  const draft = keepsKey(typed, original) ? typed : { ...typed, apiKey: typed.apiKey ?? "" };
  return draft.apiBase === original?.apiBase ? draft : withWholeAddress(client, draft);
}
