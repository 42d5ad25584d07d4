import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";

export interface ModelHub {
  url: string;
  bytes: Buffer;
  /** The Range header of each request for the file's bytes. */
  ranges: (string | undefined)[];
  /** What it announces. By default the true one. */
  checksum?: string;
  ignoresRanges?: boolean;
  /** Each answer breaks off after this many bytes; with `hangs`, it stays open. */
  sendsAtMost?: number;
  hangs?: boolean;
}

/** Answers for any file as a Hugging Face hub does: a redirect that carries the size and the checksum. */
export async function startModelHub(): Promise<ModelHub> {
  const bytes = Buffer.concat([Buffer.from("GGUF"), crypto.getRandomValues(Buffer.alloc(60_000))]);
  const server = createServer((request, response) => {
    if (request.url !== "/storage") {
      const etag = hub.checksum ?? Bun.SHA256.hash(hub.bytes, "hex");
      const headers = {
        location: "/storage",
        "x-linked-etag": `"${etag}"`,
        "x-linked-size": hub.bytes.length,
      };
      return void response.writeHead(302, headers).end();
    }
    const { range } = request.headers;
    if (request.method === "GET") hub.ranges.push(range);
    const from = hub.ignoresRanges ? 0 : Number(/\d+/.exec(range ?? "")?.[0] ?? 0);
    const rest = hub.bytes.subarray(from);
    response.writeHead(from > 0 ? 206 : 200, { "content-length": rest.length });
    if (rest.length <= (hub.sendsAtMost ?? Infinity)) return void response.end(rest);

    response.write(rest.subarray(0, hub.sendsAtMost));
    if (!hub.hangs) setTimeout(() => response.destroy(), 100);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });

  const hub: ModelHub = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    bytes,
    ranges: [],
  };
  return hub;
}
