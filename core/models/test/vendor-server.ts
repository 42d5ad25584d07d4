import { crc32 } from "node:zlib";
import * as fc from "fast-check";
import { onTestFinished } from "vitest";

export type WireName = "openai-chat" | "anthropic" | "openai-responses" | "gemini" | "bedrock" | "ollama";

export interface VendorRequest {
  /** The path and the query. */
  path: string;
  headers: Headers;
  raw: string;
  body: ReturnType<typeof JSON.parse>;
}

/** A real server on loopback that answers any route. */
export function vendorServer(
  answer: (request: VendorRequest, index: number) => Response | Promise<Response>,
  tls?: Bun.TLSOptions,
) {
  const requests: VendorRequest[] = [];
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    tls,
    async fetch(incoming) {
      const { pathname, search } = new URL(incoming.url);
      const raw = await incoming.text();
      const request = {
        path: pathname + search,
        headers: incoming.headers,
        raw,
        body: raw.startsWith("{") ? JSON.parse(raw) : undefined,
      };
      return answer(request, requests.push(request) - 1);
    },
  });
  onTestFinished(() => void server.stop(true));
  return { url: server.url.origin, port: Number(server.port), requests };
}

/** The events as that vendor frames them, cut at seeded byte boundaries. */
export async function streamOf(wire: WireName, events: object[], seed = 0): Promise<Response> {
  const bytes = Buffer.concat(events.map((event) => frame(wire, event)));
  const cuts = await fc.sample(fc.noBias(fc.nat(bytes.length)), { seed, numRuns: 20 });
  const starts = [0, ...cuts.sort((a, b) => a - b)];
  async function* pieces() {
    for (const [index, start] of starts.entries()) {
      yield bytes.subarray(start, starts[index + 1]);
      await Bun.sleep(1);
    }
  }
  return new Response(pieces());
}

function frame(wire: WireName, event: object): Buffer {
  const json = JSON.stringify(event);
  if (wire === "ollama") return Buffer.from(`${json}\n`);
  if (wire === "bedrock") return binaryFrame(event);
  return Buffer.from("type" in event ? `event: ${event.type}\ndata: ${json}\n\n` : `data: ${json}\r\n\r\n`);
}

/** AWS's event stream: two lengths and their checksum, headers, the payload, and a checksum of it all. */
function binaryFrame(event: object): Buffer {
  const [type = "", payload] = Object.entries(event)[0] ?? [];
  const kind = type.endsWith("Exception") ? "exception" : "event";
  const fields = { [`:${kind}-type`]: type, ":content-type": "application/json", ":message-type": kind };
  const headers = Buffer.concat(
    Object.entries(fields).map(([name, value]) =>
      Buffer.from([name.length, ...Buffer.from(name), 7, 0, value.length, ...Buffer.from(value)]),
    ),
  );
  const whole = Buffer.concat([
    Buffer.alloc(12),
    headers,
    Buffer.from(JSON.stringify(payload)),
    Buffer.alloc(4),
  ]);
  whole.writeUInt32BE(whole.length, 0);
  whole.writeUInt32BE(headers.length, 4);
  whole.writeUInt32BE(crc32(whole.subarray(0, 8)), 8);
  whole.writeUInt32BE(crc32(whole.subarray(0, -4)), whole.length - 4);
  return whole;
}
