import type { ModelDraft, ProviderInfo } from "../../../protocol/methods/config.ts";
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
  const origin = (address = "") => (URL.canParse(address) ? new URL(address).origin : address.trim());
  return (
    original?.hasKey === true &&
    original.provider === draft.provider &&
    origin(original.apiBase) === origin(draft.apiBase)
  );
}

/** The draft as the core should get it. */
export function toSend(draft: ModelDraft, original?: ShownModel): ModelDraft {
  return keepsKey(draft, original) ? draft : { ...draft, apiKey: draft.apiKey ?? "" };
}
