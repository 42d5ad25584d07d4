import type { ToolCall } from "./agents/agent.ts";

export interface TimedRequest {
  /** `performance.now()` when the last byte of the request was in. */
  arrivedAt: number;
  /** `performance.now()` when the whole reply was handed to the socket. */
  answeredAt: number;
  bytes: number;
}

export interface TimedModel extends AsyncDisposable {
  /** Ends in `/v1`. */
  url: string;
  /** The requests of the agent's loop. Side requests, such as one for a title, are answered but not listed. */
  requests: TimedRequest[];
}

type Reply = ToolCall | string;

/**
 * A scripted model for timing. Unlike the one for tests it also speaks the Responses API, keeps no bodies,
 * and does all its own work between `arrivedAt` and `answeredAt`.
 */
export function startTimedModel(script: (body: string, index: number) => Reply): TimedModel {
  const requests: TimedRequest[] = [];

  async function answer(request: Request): Promise<Response> {
    const bytes = await request.arrayBuffer();
    const arrivedAt = performance.now();

    const body = Buffer.from(bytes).toString();
    const isStep = JSON.parse(body).tools?.length > 0;
    const reply = isStep ? script(body, requests.length) : "Reading files";
    const encode = request.url.endsWith("/responses") ? responsesStream : chatStream;
    const response = new Response(encode(reply, requests.length), {
      headers: { "content-type": "text/event-stream" },
    });

    if (isStep) requests.push({ arrivedAt, answeredAt: performance.now(), bytes: bytes.byteLength });
    return response;
  }

  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    idleTimeout: 0,
    routes: { "/v1/chat/completions": { POST: answer }, "/v1/responses": { POST: answer } },
    fetch: () => new Response("Not found", { status: 404 }),
  });
  return {
    url: `http://127.0.0.1:${server.port}/v1`,
    requests,
    [Symbol.asyncDispose]: () => server.stop(true),
  };
}

function chatStream(reply: Reply, index: number): string {
  const isText = typeof reply === "string";
  const content = isText
    ? { content: reply }
    : { tool_calls: [{ index: 0, id: `call_${index}`, type: "function", function: wireCall(reply) }] };
  const chunks = [
    { choices: [{ index: 0, delta: { role: "assistant", ...content }, finish_reason: null }] },
    { choices: [{ index: 0, delta: {}, finish_reason: isText ? "stop" : "tool_calls" }] },
    { choices: [], usage: { prompt_tokens: 1000, completion_tokens: 10, total_tokens: 1010 } },
  ];
  const head = { id: `chat_${index}`, object: "chat.completion.chunk", created: 1, model: "scripted" };
  const events = chunks.map((chunk) => `data: ${JSON.stringify({ ...head, ...chunk })}\n\n`);
  return `${events.join("")}data: [DONE]\n\n`;
}

function responsesStream(reply: Reply, index: number): string {
  const item =
    typeof reply === "string"
      ? { type: "message", role: "assistant", content: [{ type: "output_text", text: reply }] }
      : { type: "function_call", call_id: `call_${index}`, ...wireCall(reply) };
  const id = `resp_${index}`;
  const usage = { input_tokens: 1000, output_tokens: 10, total_tokens: 1010 };
  return [
    { type: "response.created", response: { id } },
    { type: "response.output_item.done", output_index: 0, item },
    { type: "response.completed", response: { id, usage } },
  ]
    .map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`)
    .join("");
}

function wireCall({ name, args }: ToolCall): { name: string; arguments: string } {
  return { name, arguments: JSON.stringify(args) };
}
