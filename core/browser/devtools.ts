import { EventEmitter } from "node:events";
import type { Readable, Writable } from "node:stream";
import { ToolError } from "../errors.ts";

interface Message {
  id?: number;
  result?: unknown;
  error?: { message: string };
  method?: string;
  params?: unknown;
  sessionId?: string;
}

/** The Chrome DevTools Protocol on a pair of pipes: JSON messages, each ended by a NUL. */
export class DevTools {
  private readonly events = new EventEmitter();
  private readonly waiting = new Map<number, (message: Message) => void>();
  private lastId = 0;
  isOpen = true;

  constructor(
    private readonly output: Writable,
    input: Readable,
  ) {
    let pending = "";
    input.setEncoding("utf8").on("data", (chunk: string) => {
      const [first = "", ...rest] = chunk.split("\0");
      const parts = [pending + first, ...rest];
      pending = parts.pop() ?? "";
      for (const part of parts) this.receive(JSON.parse(part));
    });
    for (const stream of [input, output])
      stream.on("error", () => this.close()).on("close", () => this.close());
  }

  /** With no `sessionId`, the command is for the browser itself. */
  send<Result = unknown>(method: string, params: object = {}, sessionId?: string): Promise<Result> {
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      this.waiting.set(id, ({ result, error }) =>
        error ? reject(new ToolError(error.message)) : resolve(result as Result),
      );
      if (this.isOpen) this.output.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
      else this.close();
    });
  }

  on<Params>(method: string, listener: (params: Params, sessionId?: string) => void): void {
    this.events.on(method, listener);
  }

  close(): void {
    this.isOpen = false;
    for (const id of this.waiting.keys()) this.receive({ id, error: { message: "The browser has closed." } });
  }

  private receive(message: Message): void {
    const { id, method, params, sessionId } = message;
    if (method) this.events.emit(method, params, sessionId);
    if (id === undefined) return;
    this.waiting.get(id)?.(message);
    this.waiting.delete(id);
  }
}
