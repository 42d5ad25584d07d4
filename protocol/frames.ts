import { ErrorCodes } from "vscode-jsonrpc";
import type { PortListener } from "./port.ts";

export const MAX_FRAME_BYTES = 64 * 1024 * 1024;
const MAX_HEADER_BYTES = 8192;
const HEADER_END = "\r\n\r\n";
const NOTHING: Buffer = Buffer.alloc(0);

export function encodeFrame(message: object): string {
  const body = JSON.stringify(message);
  return `Content-Length: ${Buffer.byteLength(body)}${HEADER_END}${body}`;
}

/**
 * Cuts a byte stream into `Content-Length` frames. vscode-jsonrpc's own reader buffers a frame of any size and
 * answers nothing to a bad one. This one refuses a large frame on its header, and skips its body unbuffered.
 */
export class FrameDecoder {
  private header = NOTHING;
  private body?: { missing: number; chunks?: Buffer[] };

  constructor(private readonly listener: Pick<PortListener, "message" | "fault">) {}

  push(chunk: Buffer): void {
    let rest = chunk;
    while (rest.length > 0 || this.body?.missing === 0) {
      rest = this.body ? this.readBody(this.body, rest) : this.readHeader(rest);
    }
  }

  private readHeader(chunk: Buffer): Buffer {
    const bytes = this.header.length > 0 ? Buffer.concat([this.header, chunk]) : chunk;
    const end = bytes.subarray(0, MAX_HEADER_BYTES).indexOf(HEADER_END);
    this.header = NOTHING;

    if (end >= 0) {
      this.startBody(bytes.toString("latin1", 0, end));
      return bytes.subarray(end + HEADER_END.length);
    }
    if (bytes.length < MAX_HEADER_BYTES) {
      this.header = bytes;
      return NOTHING;
    }
    this.listener.fault(
      ErrorCodes.ParseError,
      `No Content-Length header ended within ${MAX_HEADER_BYTES} bytes.`,
    );
    const next = bytes.indexOf("Content-Length:", 1);
    return next < 0 ? NOTHING : bytes.subarray(next);
  }

  private startBody(header: string): void {
    // Not anchored at the start of a line, so that stray bytes after a miscounted frame do not spoil the next.
    const digits = /content-length:[ \t]*(\d+)[ \t]*(?:\r\n|$)/i.exec(header)?.[1];
    if (digits === undefined) {
      this.listener.fault(
        ErrorCodes.ParseError,
        "A frame needs a Content-Length header with a number of bytes.",
      );
    } else if (Number(digits) > MAX_FRAME_BYTES) {
      const reason = `Content-Length ${digits} is over the limit of 64 MB (${MAX_FRAME_BYTES} bytes).`;
      this.listener.fault(ErrorCodes.InvalidRequest, reason);
      this.body = { missing: Number(digits) };
    } else {
      this.body = { missing: Number(digits), chunks: [] };
    }
  }

  private readBody(body: { missing: number; chunks?: Buffer[] }, chunk: Buffer): Buffer {
    const taken = chunk.subarray(0, body.missing);
    body.chunks?.push(taken);
    body.missing -= taken.length;

    if (body.missing === 0) {
      this.body = undefined;
      if (body.chunks) deliverJson(Buffer.concat(body.chunks).toString("utf8"), this.listener);
    }
    return chunk.subarray(taken.length);
  }
}

function deliverJson(json: string, listener: Pick<PortListener, "message" | "fault">): void {
  let message: unknown;
  try {
    message = JSON.parse(json);
  } catch (error) {
    listener.fault(ErrorCodes.ParseError, `The message is not JSON: ${(error as Error).message}`);
    return;
  }
  listener.message(message);
}
