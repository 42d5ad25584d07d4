import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import type { RequestOptions } from "../config/schema.ts";
import { socketProxy } from "../net/socket-proxy.ts";

const NO_AUTHENTICATION = Buffer.from([5, 0]);
const CONNECTED = Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]);

export interface Relay {
  port: number;
  /** Lets the browser connect to the host and port of an address. */
  admit(url: URL): void;
  close(): void;
}

async function received(socket: Socket): Promise<Buffer> {
  await once(socket, "readable");
  return socket.read() ?? Buffer.alloc(0);
}

function endpointOf({ hostname, port, protocol }: URL): { host: string; port: number } {
  return { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port) || (protocol === "https:" ? 443 : 80) };
}

async function dial(url: URL, options: RequestOptions, keep: (socket: Socket) => Socket): Promise<Socket> {
  const { host, port } = endpointOf(url);
  const address = socketProxy(url, options);
  if (!address) {
    const socket = keep(connect({ host: host.endsWith(".localhost") ? "localhost" : host, port }));
    await once(socket, "connect");
    return socket;
  }

  const proxy = new URL(address.includes("://") ? address : `http://${address}`);
  const socket = keep(
    proxy.protocol === "https:" ? connectTls(endpointOf(proxy)) : connect(endpointOf(proxy)),
  );
  const login = Buffer.from(decodeURIComponent(`${proxy.username}:${proxy.password}`)).toString("base64");
  const target = `${url.hostname}:${port}`;
  const authorization = proxy.username && `Proxy-Authorization: Basic ${login}\r\n`;
  socket.write(`CONNECT ${target} HTTP/1.1\r\nHost: ${target}\r\n${authorization}\r\n`);

  let head = "";
  while (!head.includes("\r\n\r\n") && !socket.readableEnded) head += await received(socket);
  if (/^HTTP\/1\.[01] 2/.test(head)) return socket;
  socket.destroy();
  throw new Error("The proxy refused.");
}

/**
 * A SOCKS5 server that is the browser's only way out. No set of flags stops all of Chrome's calls home, and
 * DevTools cannot hold back a WebSocket, but here nothing connects that was not admitted.
 */
export async function startRelay(options: RequestOptions = {}): Promise<Relay> {
  const admitted = new Map<string, URL>();
  const sockets = new Set<Socket>();
  function keep(socket: Socket): Socket {
    sockets.add(socket);
    return socket.on("error", () => socket.destroy()).on("close", () => sockets.delete(socket));
  }

  async function serve(client: Socket): Promise<void> {
    await received(client);
    client.write(NO_AUTHENTICATION);
    // Chrome always sends the host as a name: its length, its letters, and then the port.
    const request = await received(client);
    const end = 5 + request.readUInt8(4);
    const url = admitted.get(`${request.toString("latin1", 5, end)} ${request.readUInt16BE(end)}`);
    if (!url) return void client.destroy();

    const server = await dial(url, options, keep);
    client.write(CONNECTED);
    client.on("close", () => server.destroy());
    server.on("error", () => client.destroy());
    client.pipe(server).pipe(client);
  }

  const listener = createServer((client) => serve(keep(client)).catch(() => client.destroy()));
  await once(listener.listen(0, "127.0.0.1"), "listening");
  return {
    port: (listener.address() as AddressInfo).port,
    admit(url) {
      const { host, port } = endpointOf(url);
      admitted.set(`${host} ${port}`, url);
    },
    close() {
      listener.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
