import { ErrorCodes, ResponseError } from "vscode-jsonrpc";
import { openConnection, sendRequest, signalOf } from "./connection.ts";
import type {
  HostMethodName,
  HostParams,
  HostResult,
  MethodName,
  NotificationName,
  NotificationParams,
  Params,
  Result,
} from "./methods.ts";
import type { Port } from "./port.ts";

export type HostHandlers = {
  [Name in HostMethodName]?: (
    params: HostParams<Name>,
    signal: AbortSignal,
  ) => HostResult<Name> | Promise<HostResult<Name>>;
};

export interface Client {
  /** Rejects with a `ResponseError`, whose `code` is a standard one or one of `errorCodes`. */
  request<Name extends MethodName>(
    method: Name,
    params: Params<Name>,
    signal?: AbortSignal,
  ): Promise<Result<Name>>;
  /** Returns a function that removes the listener. */
  on<Name extends NotificationName>(
    name: Name,
    listener: (params: NotificationParams<Name>) => void,
  ): () => void;
  /** Resolves when the connection has ended, for whatever reason. */
  closed: Promise<void>;
  close(): void;
}

/** A typed client. It takes only types from the method table, so a page that uses it loads no schemas. */
export function createClient(port: Port, host: HostHandlers = {}): Client {
  const { rpc, ended } = openConnection(port);
  const listeners = new Map<string, Set<(params: never) => void>>();

  rpc.onNotification((name, params) => {
    for (const listener of listeners.get(name) ?? []) listener(params as never);
  });
  rpc.onRequest((name, params, token) => {
    const handler = Object.hasOwn(host, name) ? host[name as HostMethodName] : undefined;
    if (!handler) throw new ResponseError(ErrorCodes.MethodNotFound, `This client does not answer ${name}.`);
    return handler(params as never, signalOf(token));
  });

  return {
    request: (method, params, signal) => sendRequest(rpc, method, params, signal),
    on(name, listener) {
      const set = listeners.get(name) ?? new Set();
      listeners.set(name, set.add(listener));
      return () => void set.delete(listener);
    },
    closed: ended.then(() => rpc.dispose()),
    close: () => port.close(),
  };
}
