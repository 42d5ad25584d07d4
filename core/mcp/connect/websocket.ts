import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import type { JSONRPCMessage } from "@modelcontextprotocol/sdk/types.js";
import { MAX_MESSAGE_LENGTH, type Reports, TOO_LARGE } from "./limits.ts";
import { deliver } from "./stdio.ts";

/** In place of the SDK's, which takes no headers, proxy or certificates. */
export class WebSocketTransport implements Transport {
  onmessage?: Transport["onmessage"];
  onerror?: Transport["onerror"];
  onclose?: Transport["onclose"];
  private socket?: WebSocket;

  constructor(
    private readonly url: URL,
    private readonly options: Bun.WebSocketOptions,
    private readonly reports: Reports,
  ) {}

  start(): Promise<void> {
    const Socket = WebSocket as unknown as new (url: URL, options: object) => WebSocket;
    const socket = new Socket(this.url, { ...this.options, protocols: ["mcp"] });
    this.socket = socket;
    socket.onmessage = ({ data }) => {
      const text = String(data);
      if (text.length > MAX_MESSAGE_LENGTH) this.reports.fail(TOO_LARGE);
      else deliver(this, text);
    };
    return new Promise((resolve, reject) => {
      socket.onopen = () => resolve();
      socket.onclose = ({ code, reason }) => {
        const cause = `Its WebSocket closed (${reason || `code ${code}`}).`;
        reject(new Error(cause));
        if (this.socket) this.reports.fail(cause);
      };
    });
  }

  async send(message: JSONRPCMessage): Promise<void> {
    this.socket?.send(JSON.stringify(message));
  }

  async close(): Promise<void> {
    const { socket } = this;
    if (!socket) return;
    this.socket = undefined;
    socket.onmessage = null;
    socket.close();
    this.onclose?.();
  }
}
