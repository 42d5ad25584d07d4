import type { Readable, Writable } from "node:stream";
import { encodeFrame, FrameDecoder, MAX_FRAME_BYTES } from "./frames.ts";
import type { Port } from "./port.ts";

/** A reader this far behind is dropped, so that it cannot fill our memory. It can come back and replay. */
const MAX_UNSENT_BYTES = 4 * MAX_FRAME_BYTES;

/** A port over standard streams, a socket or a pipe. */
export function streamPort(input: Readable, output: Writable): Port {
  let closed = false;
  let ended = (): void => {};

  const abandon = (): void => {
    closed = true;
    input.destroy();
    output.destroy();
    ended();
  };
  input.on("error", abandon);
  output.on("error", abandon);

  return {
    listen(listener) {
      ended = () => {
        ended = () => {};
        listener.end();
      };
      const decoder = new FrameDecoder(listener);
      input.on("data", (chunk: Buffer) => decoder.push(chunk));
      input.on("end", () => ended());
      input.on("close", () => ended());
      if (closed) ended();
    },
    send(message) {
      if (closed) return;
      if (output.writableLength > MAX_UNSENT_BYTES) abandon();
      else output.write(encodeFrame(message));
    },
    close() {
      if (closed) return;
      closed = true;
      output.end(() => input.destroy());
      ended();
    },
  };
}
