import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text as readText } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

export interface ScriptedCall {
  name: string;
  /** A string is sent as it is, so it may be broken JSON. */
  args: object | string;
  id?: string;
}

export interface FullReply {
  text?: string;
  reasoning?: string;
  calls?: ScriptedCall[];
  /** The `finish_reason`. By default `tool_calls` when there are calls, else `stop`. */
  finish?: string;
  /** In the wire's form: `{prompt_tokens, completion_tokens}`. By default a token for every four characters. */
  usage?: Record<string, unknown>;
  /** With `status` or `body` the answer is one plain response, not a stream. */
  status?: number;
  headers?: Record<string, string>;
  body?: string | object;
  /** Drops the socket after the content, before the finish. */
  cut?: boolean;
  /** Streams the content and never ends. */
  hang?: boolean;
  /** The pause between chunks. */
  delayMs?: number;
  /** The whole stream. Strings and bytes are written as they are; an object is framed as one event. */
  chunks?: (string | Uint8Array | object)[];
}

export type Reply = string | FullReply;

export interface ChatMessage {
  role: string;
  /** A list of parts when the message has images. */
  content: string | null | { type: string; text?: string; image_url?: { url: string } }[];
  tool_calls?: { id: string; type: string; function: { name: string; arguments: string } }[];
  tool_call_id?: string;
  [field: string]: unknown;
}

export interface ChatBody {
  model: string;
  messages: ChatMessage[];
  tools?: { type: string; function: { name: string; description: string; parameters: object } }[];
  stream?: boolean;
  [field: string]: unknown;
}

export interface ScriptedRequest {
  body: ChatBody;
  raw: string;
  headers: IncomingHttpHeaders;
  /** The path and the query. */
  url: string;
  /** The client's port, which is the same for requests that share a connection. */
  port: number | undefined;
  /** Settles when the response has ended or the client has gone. */
  closed: Promise<void>;
}

export type Script = Reply[] | ((request: ScriptedRequest, index: number) => Reply | Promise<Reply>);

export interface ScriptedModel extends AsyncDisposable {
  /** Ends in `/v1`. */
  url: string;
  requests: ScriptedRequest[];
  close(): Promise<void>;
}

/** A real chat-completions server on loopback that answers from a script. */
export async function startScriptedModel(script: Script): Promise<ScriptedModel> {
  const requests: ScriptedRequest[] = [];

  async function replyTo(request: ScriptedRequest, index: number): Promise<Reply> {
    const fault = historyFault(request.body.messages);
    if (fault) return refusal(400, fault);
    if (!Array.isArray(script)) return script(request, index);
    return script[index] ?? refusal(400, `The script ran out: request ${index + 1} has no reply.`);
  }

  async function serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = incoming.url ?? "";
    const route = `${incoming.method} ${url.split("?")[0]}`;
    if (route === "GET /v1/models") {
      return sendPlain(response, { body: { object: "list", data: [{ id: "scripted", object: "model" }] } });
    }
    if (route !== "POST /v1/chat/completions") return sendPlain(response, refusal(404, `No route ${route}.`));

    const closed = new Promise<void>((resolve) => response.once("close", resolve));
    const raw = await readText(incoming);
    const { headers, socket } = incoming;
    const request: ScriptedRequest = {
      body: JSON.parse(raw),
      raw,
      headers,
      url,
      port: socket.remotePort,
      closed,
    };
    const index = requests.push(request) - 1;

    const answer = await replyTo(request, index);
    const reply = typeof answer === "string" ? { text: answer } : answer;
    if (reply.status !== undefined || reply.body !== undefined) return sendPlain(response, reply);
    await sendStream(response, reply, reply.chunks ?? eventsOf(reply, request, index));
  }

  const server = createServer({ keepAliveTimeout: 60_000 }, (incoming, response) => {
    serve(incoming, response).catch((error) => {
      // A 400, so that a fault in a test's script is shown at once and not retried.
      if (response.headersSent) response.destroy();
      else sendPlain(response, refusal(400, `The scripted model failed: ${error}`));
    });
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));

  const close = (): Promise<void> =>
    new Promise((resolve) => {
      server.close(() => resolve());
      server.closeAllConnections();
    });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`,
    requests,
    close,
    [Symbol.asyncDispose]: close,
  };
}

/** Strict vendors want the results of a message's calls straight after it, each once. */
function historyFault(messages: ChatMessage[]): string | undefined {
  let open = new Set<string | undefined>();
  for (const message of messages) {
    if (message.role === "tool") {
      if (!open.delete(message.tool_call_id))
        return `The result ${message.tool_call_id} answers no tool call.`;
    } else if (open.size > 0) {
      break;
    } else {
      open = new Set(message.tool_calls?.map((call) => call.id));
    }
  }
  return open.size > 0 ? `These tool calls have no result: ${[...open].join(", ")}.` : undefined;
}

function refusal(status: number, message: string): FullReply {
  return { status, body: { error: { message, type: "invalid_request_error" } } };
}

function sendPlain(response: ServerResponse, { status = 200, headers, body }: FullReply): void {
  const content = body ?? { error: { message: `Scripted status ${status}.` } };
  response.writeHead(status, { "content-type": "application/json", ...headers });
  response.end(typeof content === "string" ? content : JSON.stringify(content));
}

async function sendStream(
  response: ServerResponse,
  reply: FullReply,
  chunks: NonNullable<FullReply["chunks"]>,
): Promise<void> {
  response.writeHead(200, { "content-type": "text/event-stream", ...reply.headers });
  for (const [index, chunk] of chunks.entries()) {
    if (index > 0 && reply.delayMs !== undefined) await sleep(reply.delayMs);
    if (response.destroyed) return;
    const isRaw = typeof chunk === "string" || chunk instanceof Uint8Array;
    response.write(isRaw ? chunk : `data: ${JSON.stringify(chunk)}\n\n`);
  }
  if (!reply.cut && !reply.hang) return void response.end();

  response.flushHeaders();
  if (reply.cut) {
    // Lets the content leave first.
    await sleep(20);
    response.destroy();
  }
}

function eventsOf(reply: FullReply, request: ScriptedRequest, index: number): (object | string)[] {
  const { text = "", reasoning = "", calls = [] } = reply;
  const head = {
    id: `chat-${index}`,
    object: "chat.completion.chunk",
    created: 0,
    model: request.body.model,
  };
  const event = (delta: object, finish: string | null = null) => ({
    ...head,
    choices: [{ index: 0, delta, finish_reason: finish }],
  });

  const content = [
    event({ role: "assistant", content: "" }),
    ...words(reasoning).map((word) => event({ reasoning_content: word })),
    ...words(text).map((word) => event({ content: word })),
    ...calls.flatMap(({ name, args, id }, at) => {
      const start = { id: id ?? `call_${index}_${at}`, type: "function", function: { name, arguments: "" } };
      const rest = { function: { arguments: typeof args === "string" ? args : JSON.stringify(args) } };
      return [start, rest].map((piece) => event({ tool_calls: [{ index: at, ...piece }] }));
    }),
  ];
  if (reply.cut || reply.hang) return content;

  const input = Math.ceil(request.raw.length / 4);
  const output = Math.ceil((text.length + reasoning.length + JSON.stringify(calls).length) / 4);
  const usage = reply.usage ?? {
    prompt_tokens: input,
    completion_tokens: output,
    total_tokens: input + output,
  };
  return [
    ...content,
    event({}, reply.finish ?? (calls.length > 0 ? "tool_calls" : "stop")),
    { ...head, choices: [], usage },
    "data: [DONE]\n\n",
  ];
}

function words(text: string): string[] {
  return text.match(/\S+\s*|\s+/g) ?? [];
}
