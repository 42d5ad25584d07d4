import type { RequestOptions } from "../config/schema.ts";
import { proxyFor } from "./proxy.ts";

/** Like `proxyFor`, for a socket, where the runtime does not read the environment itself. */
export function socketProxy(url: URL, options: RequestOptions): string | undefined {
  const variable = url.protocol === "https:" ? "https_proxy" : "http_proxy";
  return (
    (proxyFor(url, options) ?? (process.env[variable] || process.env[variable.toUpperCase()])) || undefined
  );
}
