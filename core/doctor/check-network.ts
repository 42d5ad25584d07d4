import { once } from "node:events";
import { connect } from "node:net";
import { dirname } from "node:path";
import type { LoadedConfig } from "../config/load-config.ts";
import { errnoOf } from "../errors.ts";
import { tlsSettings } from "../net/certificates.ts";
import { type Check, check } from "./check.ts";

const CONNECT_MS = 5000;
const PROXY_VARIABLES = ["HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"];

/** Each proxy that is set takes a connection, and each certificate file can be read. */
export async function checkNetwork(loaded: LoadedConfig | undefined, signal: AbortSignal): Promise<Check[]> {
  const holders = [
    { where: "requestOptions", options: loaded?.config.requestOptions },
    ...(loaded?.config.models ?? []).map(({ name, requestOptions }) => ({
      where: `model "${name}"`,
      options: requestOptions,
    })),
  ];
  const proxies = new Map<string, string>();
  for (const name of PROXY_VARIABLES) if (process.env[name]) proxies.set(process.env[name], name);
  for (const { where, options } of holders) if (options?.proxy) proxies.set(options.proxy, where);

  const checks = [...proxies].map(([address, where]) => check("proxy", () => reach(address, where, signal)));
  if (checks.length === 0) checks.push(check("proxy", async () => "None is set."));

  for (const { where, options } of holders) {
    if (options?.verifySsl === false) {
      const message = `${where} accepts any certificate. Set "caBundlePath" in place of "verifySsl: false".`;
      checks.push(Promise.resolve({ name: "certificates", status: "warning", message }));
    }
    if (!loaded || !(options?.caBundlePath || options?.clientCertificate)) continue;
    const read = () =>
      tlsSettings(options, dirname(loaded.path)).then(() => `Those of ${where} can be read.`);
    checks.push(check("certificates", read));
  }
  return Promise.all(checks);
}

async function reach(address: string, where: string, signal: AbortSignal): Promise<string> {
  const url = URL.parse(address.includes("://") ? address : `http://${address}`);
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new Error(`${where} is not an http or https address. Write it like http://proxy.example.com:8080.`);
  }
  const port = Number(url.port || (url.protocol === "https:" ? 443 : 80));
  const socket = connect({ host: url.hostname.replace(/^\[|\]$/g, ""), port });
  try {
    await once(socket, "connect", { signal: AbortSignal.any([signal, AbortSignal.timeout(CONNECT_MS)]) });
    return `${url.host}, from ${where}, takes connections.`;
  } catch (error) {
    const cause = errnoOf(error)?.replace("ABORT_ERR", "no answer");
    throw new Error(
      `${url.host}, from ${where}, cannot be reached (${cause}). Correct it, or join its network.`,
    );
  } finally {
    socket.destroy();
  }
}
