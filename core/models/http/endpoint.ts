import { dirname, resolve } from "node:path";
import type { ModelConfig, RequestOptions } from "../../config/schema.ts";
import { messageOf, UserError } from "../../errors.ts";
import type { ProviderContext } from "../providers.ts";

const DEFAULT_TIMEOUT_SECONDS = 1800;
const WAITING_EVERY_MS = 10_000;

/** Where one model's requests go, and what an error needs in order to give advice. */
export interface Endpoint extends ProviderContext {
  url: URL;
  config: ModelConfig;
  init: Pick<BunFetchRequestInit, "headers" | "proxy" | "tls">;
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

  const tls = await tlsOf(options, dirname(context.configPath)).catch((error) => {
    throw new UserError(
      "config",
      `${where} names a certificate file that cannot be read: ${messageOf(error)}`,
    );
  });
  return {
    ...context,
    url,
    config,
    init: { headers, tls, proxy: proxyOf(url, options) },
    timeoutMs: (options.timeout ?? DEFAULT_TIMEOUT_SECONDS) * 1000,
    waitingEveryMs: WAITING_EVERY_MS,
  };
}

/** Undefined leaves the choice to the runtime, which reads `HTTPS_PROXY` and `NO_PROXY`. */
function proxyOf(
  { hostname, host }: URL,
  { proxy, noProxy = [] }: RequestOptions,
): string | false | undefined {
  const isExempt = noProxy.some((entry) => {
    const domain = entry.toLowerCase().replace(/^\*?\./, "");
    return domain === "*" || [hostname, host].some((name) => `.${name}`.endsWith(`.${domain}`));
  });
  if (isExempt) return false;
  // A company's proxy cannot reach a server on this machine.
  return proxy ?? (/^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname) ? false : undefined);
}

async function tlsOf(options: RequestOptions, folder: string): Promise<BunFetchRequestInit["tls"]> {
  const { verifySsl, caBundlePath, clientCertificate: client } = options;
  if (verifySsl !== false && !caBundlePath && !client) return undefined;

  const read = (path: string) => Bun.file(resolve(folder, path)).text();
  const tls: BunFetchRequestInit["tls"] = { rejectUnauthorized: verifySsl !== false };
  if (caBundlePath) {
    // Naming an authority would otherwise drop the usual ones.
    const { rootCertificates } = await import("node:tls");
    tls.ca = [...rootCertificates, ...(await Promise.all([caBundlePath].flat().map(read)))];
  }
  if (!client) return tls;
  return {
    ...tls,
    cert: await read(client.cert),
    key: await read(client.key),
    passphrase: client.passphrase,
  };
}
