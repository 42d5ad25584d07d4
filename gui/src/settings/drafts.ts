import type { Client } from "../../../protocol/client.ts";
import type { ModelDraft, ProviderInfo } from "../../../protocol/methods/config.ts";
import { completeAddress, urlOf } from "./address.ts";
import type { ShownModel } from "./use-settings.ts";

const PROBE_MS = 3000;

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

export function newDraft({ id, chats }: Pick<ProviderInfo, "id" | "chats">): ModelDraft {
  return {
    name: "",
    provider: id,
    model: "",
    roles: chats ? ["chat", "edit", "apply", "summarize"] : ["embed"],
  };
}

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
  if (!draft.apiBase || draft.apiBase === original?.apiBase) return draft;

  const apiBase = completeAddress(draft.apiBase);
  const asTyped = { ...draft, apiBase };
  if (draft.provider !== "openai" || urlOf(apiBase)?.pathname !== "/") return asTyped;

  // Most compatible servers answer only below /v1, but some only beside it.
  const belowV1 = { ...draft, apiBase: apiBase.replace(/\/?$/, "/v1") };
  const answers = (draft: ModelDraft) =>
    client.request("model/available", { draft }, AbortSignal.timeout(PROBE_MS)).then(Boolean, () => false);
  return (await answers(belowV1)) || !(await answers(asTyped)) ? belowV1 : asTyped;
}
