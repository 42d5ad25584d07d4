import { createParser, type EventSourceMessage } from "eventsource-parser";
import { UserError } from "../../errors.ts";
import { within } from "../../within.ts";
import type { Endpoint } from "./endpoint.ts";
import { addressOf, networkFailure, notAModelFailure, statusFailure } from "./failures.ts";
import { Silence, type Waiting } from "./silence.ts";

const MAX_STREAM_BYTES = 256 * 1024 * 1024;
const MAX_EVENT_LENGTH = 16 * 1024 * 1024;
const MAX_ERROR_LENGTH = 64 * 1024;
const END_GRACE_MS = 200;

export type Received =
  | Waiting
  /** All that one read held. A batch, since a step through the generators costs more than an event does. */
  | { type: "events"; events: EventSourceMessage[] }
  /** The server answered with one JSON document, not a stream. */
  | { type: "document"; text: string };

/** Server-sent events, or one JSON document a line. */
export type Framing = "events" | "lines";

interface PostOptions {
  framing?: Framing;
  /** Makes the error for a status other than success. */
  refusal?: typeof statusFailure;
}

type Reader = Pick<ReadableStreamDefaultReader<Uint8Array>, "read">;

/** Posts `body` and yields the answer as it arrives, up to `[DONE]`. Leaving early closes the socket. */
export async function* postEvents(
  endpoint: Endpoint,
  body: Uint8Array,
  signal: AbortSignal,
  { framing = "events", refusal = statusFailure }: PostOptions = {},
): AsyncGenerator<Received> {
  signal.throwIfAborted();
  const connection = new AbortController();
  const close = () => connection.abort();
  signal.addEventListener("abort", close);

  try {
    const silence = new Silence(endpoint);
    // The runtime's own time limit of five minutes is too short for a slow local model.
    const options = {
      method: "POST",
      headers: endpoint.headers,
      body,
      redirect: "manual",
      timeout: false,
      signal: connection.signal,
    } as const;
    const response = yield* silence.during(endpoint.fetch(endpoint.url, options));
    const reader = (response.body ?? new Blob().stream()).getReader();
    if (!response.ok) throw refusal(endpoint, response, await readError(reader));
    yield* readAnswer(endpoint, reader, silence, framing);
  } catch (error) {
    signal.throwIfAborted();
    throw error instanceof UserError ? error : networkFailure(endpoint, error);
  } finally {
    signal.removeEventListener("abort", close);
    // A response that was read to its end has already given its connection back to the pool.
    close();
  }
}

async function* readAnswer(
  endpoint: Endpoint,
  reader: Reader,
  silence: Silence,
  framing: Framing,
): AsyncGenerator<Received> {
  const tooLarge = () =>
    new UserError(
      "model",
      `${addressOf(endpoint)} sent more data than any reply holds, so it was stopped. Check the server's log.`,
    );
  const pending: EventSourceMessage[] = [];
  const onEvent = (event: EventSourceMessage) => pending.push(event);
  const parser =
    framing === "lines"
      ? lineParser(onEvent)
      : createParser({
          maxBufferSize: MAX_EVENT_LENGTH,
          onEvent,
          onError(error) {
            if (error.type === "max-buffer-size-exceeded") throw tooLarge();
          },
        });
  const decoder = new TextDecoder();
  // Content types are often wrong, so the text is kept until an event shows that it is a stream.
  let document: string | undefined = "";
  let bytes = 0;

  for (let done = false; !done; ) {
    const read = yield* silence.during(reader.read());
    done = read.done;
    bytes += read.value?.length ?? 0;
    // The last event may lack its blank line.
    const text = done ? "\n\n" : decoder.decode(read.value, { stream: true });
    if (document !== undefined) document += text;
    if (bytes > MAX_STREAM_BYTES || (document?.length ?? 0) > MAX_EVENT_LENGTH) throw tooLarge();

    parser.feed(text);
    if (pending.length === 0) continue;
    document = undefined;
    const events = pending.splice(0);
    yield { type: "events", events };
    silence.break();

    if (events.some(({ data }) => data.trim() === "[DONE]")) {
      // Only a response that has ended leaves its connection fit for the next request.
      await within(
        END_GRACE_MS,
        reader.read().catch(() => undefined),
      );
      return;
    }
  }

  const text = document?.trim();
  if (text?.startsWith("{")) yield { type: "document", text };
  else if (text && !/^(:|data|event)/.test(text))
    throw notAModelFailure(endpoint, text.slice(0, MAX_ERROR_LENGTH));
}

function lineParser(onEvent: (event: EventSourceMessage) => void): { feed(text: string): void } {
  let unfinished = "";
  return {
    feed(text) {
      const lines = text.split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? "";
      for (const data of lines) if (data.trim()) onEvent({ data });
    },
  };
}

/** The status alone decides what happens next, so a body that stalls or breaks is used as far as it came. */
export async function readError(reader: Reader): Promise<string> {
  const decoder = new TextDecoder();
  let text = "";
  async function readAll(): Promise<void> {
    while (text.length < MAX_ERROR_LENGTH) {
      const { done, value } = await reader.read();
      if (done) return;
      text += decoder.decode(value, { stream: true });
    }
  }
  await within(
    5000,
    readAll().catch(() => undefined),
  );
  return text.slice(0, MAX_ERROR_LENGTH);
}
