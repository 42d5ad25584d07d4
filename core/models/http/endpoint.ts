import { dirname } from "node:path";
import type { ModelConfig } from "../../config/schema.ts";
import { messageOf, UserError } from "../../errors.ts";
import { createFetch, type Fetch } from "../../net/fetch.ts";
import type { ProviderContext } from "../providers.ts";

const DEFAULT_TIMEOUT_SECONDS = 1800;
const WAITING_EVERY_MS = 10_000;

/** Where one model's requests go, and what an error needs in order to give advice. */
export interface Endpoint extends ProviderContext {
  url: URL;
  config: ModelConfig;
  headers: Headers;
  fetch: Fetch;
  /** The longest silence. */
  timeoutMs: number;
  waitingEveryMs: number;
}

export async function makeEndpoint(
  url: URL,
  ownHeaders: Record<string, string>,
  config: ModelConfig,
  context: ProviderContext,
): Promise<Endpoint> {
  const options = config.requestOptions ?? {};
  const where = `${context.configPath}: model "${config.name}"`;

  const headers = new Headers({ "content-type": "application/json", "user-agent": "axle" });
  try {
    for (const [name, value] of Object.entries({ ...ownHeaders, ...options.headers })) {
      if (/[^\t\x20-\x7e]/.test(value)) throw new TypeError("Not ASCII.");
      headers.set(name, value);
    }
  } catch {
    // The runtime's own message would quote the value.
    const advice =
      "has a line break or another character that HTTP forbids in its apiKey or a header. Paste it again.";
    throw new UserError("config", `${where} ${advice}`);
  }

  const fetch = await createFetch(options, dirname(context.configPath)).catch((error) => {
    throw new UserError("config", `${where}: ${messageOf(error)}`);
  });
  return {
    ...context,
    url,
    config,
    headers,
    fetch,
    timeoutMs: (options.timeout ?? DEFAULT_TIMEOUT_SECONDS) * 1000,
    waitingEveryMs: WAITING_EVERY_MS,
  };
}

/** `path` below an address, whose query stays. */
export function below(base: string | URL, path: string): URL {
  const url = new URL(base);
  url.pathname = `${url.pathname.replace(/\/+$/, "")}/${path}`;
  return url;
}

export function bearer(key: string | undefined): Record<string, string> {
  return key ? { authorization: `Bearer ${key}` } : {};
}
