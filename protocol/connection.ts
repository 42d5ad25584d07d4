import {
  type CancellationToken,
  CancellationTokenSource,
  createMessageConnection,
  Emitter,
  ErrorCodes,
  Event,
  Message,
  type MessageConnection,
  RAL,
} from "vscode-jsonrpc";
import type { Port } from "./port.ts";

// A connection needs only this timer from its runtime layer. The library's own layers dispatch one message per
// timer tick, which a browser slows to 250 a second, and to one a second in a hidden tab.
RAL.install({
  timer: {
    setImmediate(callback: () => void) {
      queueMicrotask(callback);
      return { dispose() {} };
    },
  },
} as RAL);

export interface Connection {
  rpc: MessageConnection;
  /** Resolves when the other end has gone, and what it sent has been dispatched. */
  ended: Promise<void>;
}

/** JSON-RPC over a port. What is not a message gets an error, and the connection lives. */
export function openConnection(port: Port): Connection {
  const ended = Promise.withResolvers<void>();
  const incoming = new Emitter<Message>();

  const refuse = (code: number, message: string, id: string | number | null = null): void =>
    port.send({ jsonrpc: "2.0", id, error: { code, message } });

  const rpc = createMessageConnection(
    {
      onError: Event.None,
      onClose: Event.None,
      onPartialMessage: Event.None,
      listen: incoming.event,
      dispose() {},
    },
    {
      onError: Event.None,
      onClose: Event.None,
      write: async (message) => port.send(message),
      end() {},
      dispose() {},
    },
  );
  rpc.listen();

  // Delivery starts once the caller has had this tick to add its handlers.
  queueMicrotask(() =>
    port.listen({
      message(message) {
        const fault = faultOf(message);
        if (fault) refuse(ErrorCodes.InvalidRequest, fault, idOf(message));
        else incoming.fire(message as Message);
      },
      fault: refuse,
      end: () => void setTimeout(ended.resolve),
    }),
  );
  return { rpc, ended: ended.promise };
}

function idOf(message: unknown): string | number | null {
  const id = (message as { id?: unknown } | null)?.id;
  return typeof id === "string" || typeof id === "number" ? id : null;
}

function faultOf(message: unknown): string | undefined {
  if (Array.isArray(message)) return "Batches are not supported. Send one message at a time.";
  if (typeof message !== "object" || message === null) return "A message must be a JSON object.";
  if (!("method" in message) && Message.isResponse(message as Message)) return undefined;

  const { jsonrpc, method, id, params } = message as Record<string, unknown>;
  if (jsonrpc !== "2.0") return 'The field "jsonrpc" must be "2.0".';
  if (typeof method !== "string") return 'The field "method" must be a string.';
  if (id !== undefined && idOf(message) === null) return 'The field "id" must be a string or a number.';
  if (method === "$/cancelRequest" && idOf(params) === null)
    return 'The field "params.id" must name a request.';
  return undefined;
}

/** Sends a request. An abort rejects at once, and tells the other end to stop. */
export async function sendRequest<Result>(
  rpc: MessageConnection,
  method: string,
  params: unknown,
  signal?: AbortSignal,
): Promise<Result> {
  if (!signal) return rpc.sendRequest(method, params);
  signal.throwIfAborted();

  const source = new CancellationTokenSource();
  const aborted = Promise.withResolvers<never>();
  const abort = (): void => {
    source.cancel();
    aborted.reject(signal.reason);
  };
  signal.addEventListener("abort", abort);
  try {
    return await Promise.race([rpc.sendRequest<Result>(method, params, source.token), aborted.promise]);
  } finally {
    signal.removeEventListener("abort", abort);
  }
}

export function signalOf(token: CancellationToken): AbortSignal {
  const controller = new AbortController();
  if (token.isCancellationRequested) controller.abort();
  else token.onCancellationRequested(() => controller.abort());
  return controller.signal;
}
