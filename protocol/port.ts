export interface PortListener {
  message(message: unknown): void;
  /** What arrived could not be read as a message. The port stays open. */
  fault(code: number, reason: string): void;
  /** Nothing more will arrive. */
  end(): void;
}

/** Carries whole JSON-RPC messages, in order. Every transport is one of these. */
export interface Port {
  /** Starts delivery. Call it once. */
  listen(listener: PortListener): void;
  /** Does nothing once the port is closed. */
  send(message: object): void;
  close(): void;
}

/** Two joined ports in one process. Neither end may change a message after sending it. */
export function portPair(): [Port, Port] {
  const listeners = [Promise.withResolvers<PortListener>(), Promise.withResolvers<PortListener>()] as const;
  let closed = false;

  const side = (own: 0 | 1, other: 0 | 1): Port => ({
    listen: listeners[own].resolve,
    send(message) {
      if (!closed) void listeners[other].promise.then((listener) => listener.message(message));
    },
    close() {
      if (closed) return;
      closed = true;
      for (const { promise } of listeners) void promise.then((listener) => listener.end());
    },
  });
  return [side(0, 1), side(1, 0)];
}
