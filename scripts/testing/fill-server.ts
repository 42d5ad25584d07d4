export interface FillCall {
  path: string;
  body: { prompt: string; [field: string]: unknown };
  /** Settles when the answer has ended or the client has gone. */
  closed: Promise<void>;
}

const HANG = Symbol("hang");

/** A text, its pieces, or a whole response. */
export type FillAnswer = string | (string | typeof HANG)[] | Response;

export interface FillServer extends AsyncDisposable {
  /** Ends in `/v1`. */
  url: string;
  requests: FillCall[];
  /** As a piece of an answer: say no more, and never end. */
  hang: typeof HANG;
  close(): Promise<void>;
}

const event = (data: object): string => `data: ${JSON.stringify(data)}\n\n`;
const asText = (text: string, done: boolean) =>
  event({ choices: [{ text, finish_reason: done ? "stop" : null }] });
const asChat = (content: string, done: boolean) =>
  event({ choices: [{ delta: { content }, finish_reason: done ? "stop" : null }] });

const WIRES: Record<string, (text: string, done: boolean) => string> = {
  "/v1/completions": asText,
  "/beta/completions": asText,
  "/v1/fim/completions": asChat,
  "/v1/chat/completions": asChat,
  "/infill": (content, stop) => event({ content, stop }),
  "/api/generate": (response, done) => `${JSON.stringify({ response, done })}\n`,
};

/** A scripted completion model on loopback, with each server's own route and framing. */
export function startFillServer(
  answer: (call: FillCall, index: number) => FillAnswer | Promise<FillAnswer>,
  routes: string[] = Object.keys(WIRES),
): FillServer {
  const requests: FillCall[] = [];

  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    idleTimeout: 0,
    async fetch(request) {
      if (request.method !== "POST") return new Response("Not found", { status: 404 });
      const closed = Promise.withResolvers<void>();
      request.signal.addEventListener("abort", () => closed.resolve());
      const path = new URL(request.url).pathname;
      const call = { path, body: (await request.json()) as FillCall["body"], closed: closed.promise };
      const index = requests.push(call) - 1;

      const encode = WIRES[path];
      if (!encode || !routes.includes(path)) return new Response("Not found", { status: 404 });
      const said = await answer(call, index);
      if (said instanceof Response) return said;

      const pieces = [said].flat();
      const text = pieces.map((piece) => (piece === HANG ? "" : encode(piece, false))).join("");
      if (pieces.includes(HANG))
        return new Response(new ReadableStream({ start: (stream) => stream.enqueue(`${text}\n`) }));
      closed.resolve();
      return new Response(text + encode("", true));
    },
  });
  const close = (): Promise<void> => server.stop(true);
  return {
    url: `http://127.0.0.1:${server.port}/v1`,
    requests,
    hang: HANG,
    close,
    [Symbol.asyncDispose]: close,
  };
}
