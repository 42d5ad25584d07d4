import { UserError } from "../../errors.ts";
import { type JsonObject, parseObject, wellFormed } from "../json.ts";
import { TransientError } from "../model-errors.ts";
import type { Endpoint } from "./endpoint.ts";
import { addressOf, networkFailure, notAModelFailure, statusFailure } from "./failures.ts";
import { readError } from "./post-events.ts";

const MAX_BYTES = 128 * 1024 * 1024;

/** One request with one JSON answer: a GET, or a POST of `body`. A list comes back as `{ data }`. */
export async function requestJson(
  endpoint: Endpoint,
  body: object | undefined,
  signal: AbortSignal,
): Promise<JsonObject> {
  const late = AbortSignal.timeout(endpoint.timeoutMs);
  try {
    const response = await endpoint.fetch(endpoint.url, {
      method: body ? "POST" : "GET",
      headers: endpoint.headers,
      body: body && JSON.stringify(body, wellFormed),
      redirect: "manual",
      signal: AbortSignal.any([signal, late]),
    });
    const stream = response.body ?? new Blob().stream();
    if (!response.ok) throw statusFailure(endpoint, response, await readError(stream.getReader()));

    const text = await readText(endpoint, stream);
    const answer = parseObject(text.trimStart().startsWith("[") ? `{"data":${text}}` : text);
    if (!answer) throw notAModelFailure(endpoint, text.slice(0, 10_000));
    return answer;
  } catch (error) {
    signal.throwIfAborted();
    if (late.aborted) {
      const message = `${addressOf(endpoint)} did not answer within ${endpoint.timeoutMs / 1000} s.`;
      throw new TransientError(message, { attempts: 2 });
    }
    throw error instanceof UserError ? error : networkFailure(endpoint, error);
  }
}

async function readText(endpoint: Endpoint, stream: ReadableStream<Uint8Array>): Promise<string> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of stream) {
    bytes += chunk.length;
    if (bytes > MAX_BYTES)
      throw new UserError("model", `${addressOf(endpoint)} sent over 128 MB, so it was stopped.`);
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}
