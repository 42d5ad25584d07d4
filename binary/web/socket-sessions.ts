import type { WebSocketHandler } from "bun";
import { ErrorCodes } from "vscode-jsonrpc";
import type { Core } from "../../core/core.ts";
import { MAX_FRAME_BYTES } from "../../protocol/frames.ts";
import type { PortListener } from "../../protocol/port.ts";

export interface SocketData {
  listener: PromiseWithResolvers<PortListener>;
}

/** Gives each WebSocket a session of the core. One frame holds one JSON-RPC message. */
export function socketSessions(core: Core): WebSocketHandler<SocketData> {
  return {
    maxPayloadLength: MAX_FRAME_BYTES,
    // Past the limit bun would drop messages silently. A closed page comes back and replays.
    backpressureLimit: 4 * MAX_FRAME_BYTES,
    closeOnBackpressureLimit: true,

    open(socket) {
      void core.serve({
        listen: socket.data.listener.resolve,
        send: (message) => void socket.send(JSON.stringify(message)),
        close: () => socket.close(),
      });
    },

    async message(socket, frame) {
      const listener = await socket.data.listener.promise;
      let message: unknown;
      try {
        message = JSON.parse(frame.toString());
      } catch {
        return listener.fault(ErrorCodes.ParseError, "The message is not JSON.");
      }
      listener.message(message);
    },

    async close(socket) {
      (await socket.data.listener.promise).end();
    },
  };
}
