import { dirname } from "node:path";
import type { LoadedConfig } from "../config/load-config.ts";
import type { RequestOptions } from "../config/schema.ts";
import { errnoOf } from "../errors.ts";
import { proxyFor } from "./proxy.ts";

export type Fetch = (input: string | URL, init?: BunFetchRequestInit) => Promise<Response>;

/** The `fetch` for all traffic: the config's `requestOptions`, with those of one server (`own`) over them. */
export function fetchFor({ config, path }: LoadedConfig, own?: RequestOptions): Promise<Fetch> {
  return createFetch({ ...config.requestOptions, ...own }, dirname(path));
}

/** A `fetch` that knows proxies and certificates. Headers and time limits are the caller's. */
export async function createFetch(options: RequestOptions = {}, folder = "."): Promise<Fetch> {
  const loadTls = async () => (await import("./certificates.ts")).tlsSettings(options, folder);
  const hasOwnTls = options.verifySsl === false || options.caBundlePath || options.clientCertificate;
  let tls = hasOwnTls ? await loadTls() : undefined;

  return async (input, init) => {
    const proxy = proxyFor(new URL(input), options);
    const first = tls;
    try {
      return await fetch(input, { ...init, proxy, tls: first });
    } catch (error) {
      if (first || !isUntrustedCertificate(error) || init?.body instanceof ReadableStream) throw error;
      // The system's store is slow to read, so it waits for a server that needs it. That server has seen no request.
      tls = await loadTls();
      return fetch(input, { ...init, proxy, tls });
    }
  };
}

export function isUntrustedCertificate(error: unknown): boolean {
  return /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|UNABLE_TO_GET_ISSUER/.test(errnoOf(error) ?? "");
}
