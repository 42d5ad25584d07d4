import type { RequestOptions } from "../config/schema.ts";

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\]|0\.0\.0\.0)$/.test(hostname);
}

/**
 * The proxy for an address, or false for none. Undefined leaves it to the runtime, which reads `HTTPS_PROXY`,
 * `HTTP_PROXY` and `NO_PROXY`, and does so anew after each redirect.
 */
export function proxyFor(url: URL, { proxy, noProxy = [] }: RequestOptions): string | false | undefined {
  // The runtime knows only plain names in this variable, and companies also write ranges and `*.domain`.
  const fromEnvironment = (process.env.no_proxy || process.env.NO_PROXY || "").split(/[\s,]+/);
  if ([...noProxy, ...fromEnvironment].some((entry) => entry !== "" && covers(entry, url))) return false;
  // A company's proxy cannot reach a server on this machine.
  return proxy ?? (isLoopback(url) ? false : undefined);
}

function covers(entry: string, { hostname, port, protocol }: URL): boolean {
  const [, network = "", bits] = /^([\d.]+)\/(\d+)$/.exec(entry) ?? [];
  if (bits) {
    const block = (address: string) => Math.floor(numberOf(address) / 2 ** (32 - Number(bits)));
    return block(network) === block(hostname);
  }
  const domain = entry.toLowerCase().replace(/^\*?\./, "");
  const withPort = `${hostname}:${port || (protocol === "https:" ? 443 : 80)}`;
  return domain === "*" || [hostname, withPort].some((name) => `.${name}`.endsWith(`.${domain}`));
}

/** NaN, which equals nothing, for what is not an IPv4 address. */
function numberOf(address: string): number {
  const bytes = address.split(".");
  return bytes.length === 4 ? bytes.reduce((sum, byte) => sum * 256 + Number(byte), 0) : Number.NaN;
}
