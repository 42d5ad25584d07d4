import { dirname } from "node:path";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import type { LoadedConfig } from "../../config/load-config.ts";
import type { McpServerConfig } from "../../config/schema/mcp.ts";
import { type Fetch, fetchFor } from "../../net/fetch.ts";
import { socketProxy } from "../../net/socket-proxy.ts";
import { isLocal } from "../entry.ts";
import { MAX_MESSAGE_LENGTH, type Reports, TOO_LARGE } from "./limits.ts";
import type { OAuth } from "./oauth.ts";
import { StdioTransport } from "./stdio.ts";
import { WebSocketTransport } from "./websocket.ts";

export interface Route {
  config: McpServerConfig;
  loaded: LoadedConfig;
  root: string;
  oauth?: OAuth;
}

export async function openTransport(
  { config, loaded, root, oauth }: Route,
  reports: Reports,
): Promise<Transport> {
  if (isLocal(config)) return new StdioTransport(config, root, reports);

  const url = new URL(config.url ?? "");
  const headers = headersOf(config);
  if (config.type === "websocket" || url.protocol.startsWith("ws")) {
    return new WebSocketTransport(url, { headers, ...(await socketOptions(url, config, loaded)) }, reports);
  }

  const plain = await fetchFor(loaded, config.requestOptions);
  const send = oauth && !headers.authorization ? oauth.authorize(plain) : plain;
  const options = { requestInit: { headers }, fetch: bounded(send, reports) };
  if (config.type === "sse") {
    return new (await import("@modelcontextprotocol/sdk/client/sse.js")).SSEClientTransport(url, options);
  }
  const { StreamableHTTPClientTransport } = await import(
    "@modelcontextprotocol/sdk/client/streamableHttp.js"
  );
  return new StreamableHTTPClientTransport(url, options);
}

function headersOf({ apiKey, headers, requestOptions }: McpServerConfig): Record<string, string> {
  const all = {
    ...(apiKey && { authorization: `Bearer ${apiKey}` }),
    ...requestOptions?.headers,
    ...headers,
  };
  return Object.fromEntries(Object.entries(all).map(([name, value]) => [name.toLowerCase(), value]));
}

/** What `fetchFor` would apply, for a socket. */
async function socketOptions(
  url: URL,
  config: McpServerConfig,
  loaded: LoadedConfig,
): Promise<Bun.WebSocketOptions> {
  const options = { ...loaded.config.requestOptions, ...config.requestOptions };
  const web = new URL(url.href.replace(/^ws/, "http"));
  const isSecure = web.protocol === "https:";
  const proxy = socketProxy(web, options);
  const tls =
    isSecure &&
    (await (await import("../../net/certificates.ts")).tlsSettings(options, dirname(loaded.path)));
  return { ...(proxy && { proxy }), ...(tls && { tls }) };
}

/** The SDK would buffer a reply, or an event, of any size. */
function bounded(send: Fetch, reports: Reports): Fetch {
  return async (url, init) => {
    // The runtime would end a quiet stream after five minutes.
    const response = await send(url, { ...init, timeout: false } as BunFetchRequestInit);
    if (!response.body || (response.status > 200 && response.status < 400)) return response;

    const isStream = response.headers.get("content-type")?.includes("text/event-stream");
    let pending = 0;
    const meter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
        const endsEvent = isStream && (bytes.includes("\n\n") || bytes.includes("\n\r\n"));
        pending = endsEvent ? 0 : pending + chunk.length;
        if (pending <= MAX_MESSAGE_LENGTH) return controller.enqueue(chunk);
        reports.fail(TOO_LARGE);
        controller.error(new Error(TOO_LARGE));
      },
    });
    return new Response(response.body.pipeThrough(meter), response);
  };
}
