import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { startRelay } from "./relay.ts";

/** All that the relay sends for a request to connect, after its greeting. */
async function through(relayPort: number, host: string, port: number): Promise<string> {
  const socket = connect(relayPort, "127.0.0.1");
  socket.write(Buffer.from([5, 1, 0]));
  await once(socket, "data");
  socket.write(Buffer.from([5, 1, 0, 3, host.length, ...Buffer.from(host), port >> 8, port & 255]));
  return text(socket);
}

test("the relay connects only to what was admitted, and through the user's proxy", async () => {
  const heard: string[] = [];
  const proxy = createServer((socket) =>
    socket.once("data", (head) => {
      heard.push(String(head));
      socket.end("HTTP/1.1 200 OK\r\n\r\n");
    }),
  );
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const { port } = proxy.address() as AddressInfo;
  const relay = await startRelay({ proxy: `http://me:p%40ss@127.0.0.1:${port}` });
  onTestFinished(() => {
    relay.close();
    proxy.close();
  });

  expect(await through(relay.port, "127.0.0.1", port)).toBe("");
  expect(heard).toEqual([]);

  relay.admit(new URL(`http://127.0.0.1:${port}`));
  expect(await through(relay.port, "localhost", port)).toBe("");
  expect(await through(relay.port, "127.0.0.1", port)).toHaveLength(10);
  expect(heard).toEqual([
    expect.stringMatching(`^CONNECT 127.0.0.1:${port} .*\r\n.*\r\n.*Basic ${btoa("me:p@ss")}`),
  ]);
});
