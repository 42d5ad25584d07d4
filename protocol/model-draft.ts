import type { Client } from "./client.ts";
import type { ModelDraft, ProviderInfo } from "./methods/config.ts";

const PROBE_MS = 3000;
/** A name that no public authority certifies, so its server most likely speaks plain HTTP. */
const PRIVATE_HOST = /^([^.]+|[\d.]+|.+\.(local|localhost|lan|internal))$/;

export function newDraft({ id, chats }: Pick<ProviderInfo, "id" | "chats">): ModelDraft {
  return {
    name: "",
    provider: id,
    model: "",
    roles: chats ? ["chat", "edit", "apply", "summarize"] : ["embed"],
  };
}

/** An address as people type or paste it, as a server's base. Text that is no address is left for the core to name. */
export function completeAddress(typed: string): string {
  const text = typed.trim().replace(/\/(chat\/completions|completions|models)\/?$/, "");
  const url = /^$|:\/\/|\$\{|^\//.test(text) ? undefined : urlOf(`http://${text}`);
  if (!url) return text;

  const isPlain = PRIVATE_HOST.test(url.hostname) && !url.port.endsWith("443");
  return `${isPlain ? "http" : "https"}://${text}`;
}

export function urlOf(address = ""): URL | undefined {
  return URL.canParse(address) ? new URL(address) : undefined;
}

/** Completes the address that the user typed. Where `/v1` may be missing, the server is asked. */
export async function withWholeAddress(client: Client, draft: ModelDraft): Promise<ModelDraft> {
  if (!draft.apiBase) return draft;

  const apiBase = completeAddress(draft.apiBase);
  const asTyped = { ...draft, apiBase };
  if (draft.provider !== "openai" || urlOf(apiBase)?.pathname !== "/") return asTyped;

  // Most compatible servers answer only below /v1, but some only beside it.
  const belowV1 = { ...draft, apiBase: apiBase.replace(/\/?$/, "/v1") };
  const answers = (draft: ModelDraft) =>
    client.request("model/available", { draft }, AbortSignal.timeout(PROBE_MS)).then(Boolean, () => false);
  return (await answers(belowV1)) || !(await answers(asTyped)) ? belowV1 : asTyped;
}
