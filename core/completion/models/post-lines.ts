import { UserError } from "../../errors.ts";
import type { Endpoint } from "../../models/http/endpoint.ts";
import {
  networkFailure,
  notAModelFailure,
  statusFailure,
  streamFailure,
} from "../../models/http/failures.ts";
import { readError } from "../../models/http/post-events.ts";
import { type JsonObject, parseObject, wellFormed } from "../../models/json.ts";

const MAX_ANSWER_LENGTH = 1024 * 1024;

/** The server is there, but does not fill in this way, or not with this model. Another way may work. */
export class Unsupported extends UserError {}

/** Posts a request, and yields each JSON object of the answer: server-sent events, JSON lines or one document. */
export async function* postLines(
  endpoint: Endpoint,
  body: object,
  signal: AbortSignal,
): AsyncGenerator<JsonObject> {
  const connection = new AbortController();
  try {
    const response = await endpoint.fetch(endpoint.url, {
      method: "POST",
      headers: endpoint.headers,
      body: JSON.stringify({ ...body, ...endpoint.config.requestOptions?.extraBodyProperties }, wellFormed),
      redirect: "manual",
      signal: AbortSignal.any([signal, connection.signal]),
    });
    const stream = response.body ?? new Blob().stream();
    if (!response.ok) throw refusal(endpoint, response, await readError(stream.getReader()));

    for await (const object of objectsOf(endpoint, stream)) {
      if (object.error) throw streamFailure(endpoint, JSON.stringify(object));
      yield object;
    }
  } catch (error) {
    signal.throwIfAborted();
    throw error instanceof UserError ? error : networkFailure(endpoint, error);
  } finally {
    connection.abort();
  }
}

function refusal(endpoint: Endpoint, response: Response, body: string): UserError {
  const failure = statusFailure(endpoint, response, body);
  const isUnsupported = [404, 405, 501].includes(response.status) || /not support|chat model/i.test(body);
  return isUnsupported ? new Unsupported("model", failure.message) : failure;
}

async function* objectsOf(
  endpoint: Endpoint,
  stream: ReadableStream<Uint8Array>,
): AsyncGenerator<JsonObject> {
  const decoder = new TextDecoder();
  const parse = (line: string) =>
    /^(data:\s*)?\{/.test(line) ? parseObject(line.replace(/^data:/, "")) : undefined;
  let all = "";
  let read = 0;
  let found = false;

  for await (const chunk of stream) {
    all += decoder.decode(chunk, { stream: true });
    if (all.length > MAX_ANSWER_LENGTH) break;
    for (let end = all.indexOf("\n", read); end >= 0; end = all.indexOf("\n", read)) {
      const object = parse(all.slice(read, end));
      read = end + 1;
      found ||= object !== undefined;
      if (object) yield object;
    }
  }

  const last = parse(found ? all.slice(read) : all.trim());
  if (last) yield last;
  else if (!found && !all.includes("[DONE]")) throw notAModelFailure(endpoint, all.slice(0, 1000));
}
