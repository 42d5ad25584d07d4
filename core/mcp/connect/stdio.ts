import { resolve } from "node:path";
import { setImmediate as breathe, setTimeout as sleep } from "node:timers/promises";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { type JSONRPCMessage, JSONRPCMessageSchema } from "@modelcontextprotocol/sdk/types.js";
import type { Subprocess } from "bun";
import { expandTilde } from "../../config/home.ts";
import type { McpServerConfig } from "../../config/schema/mcp.ts";
import { SECRET_NAME } from "../../config/secrets.ts";
import { childEnvironment } from "../../shell/environment.ts";
import { type ProcessTree, spawnTree } from "../../shell/process-tree.ts";
import { isFolder } from "../../workspace/workspace.ts";
import { MAX_MESSAGE_LENGTH, type Reports, rateMeter, TOO_LARGE } from "./limits.ts";

const MAX_LOG_RATE = 20 * 1024 * 1024;
/** How long a server has to leave by itself once its input is closed, and its output to trail its exit. */
const GRACE_MS = 200;

/** A line or a frame that is not a message. */
export class Rubbish extends Error {}

export function deliver(transport: Transport, text: string): void {
  let message: JSONRPCMessage | undefined;
  try {
    if (text.trimStart().startsWith("{")) message = JSONRPCMessageSchema.parse(JSON.parse(text.trim()));
  } catch {
    // Reported below.
  }
  if (message) transport.onmessage?.(message);
  else transport.onerror?.(new Rubbish(text));
}

/** In place of the SDK's, which bounds nothing, and leaves a server's own children running. */
export class StdioTransport implements Transport {
  onmessage?: Transport["onmessage"];
  onerror?: Transport["onerror"];
  onclose?: Transport["onclose"];
  private tree?: ProcessTree<Subprocess<"pipe", "pipe", "pipe">>;
  private closing?: Promise<void>;

  constructor(
    private readonly config: McpServerConfig,
    private readonly root: string,
    private readonly reports: Reports,
  ) {}

  async start(): Promise<void> {
    const { command = "", args = [] } = this.config;
    const cwd = resolve(this.root, expandTilde(this.config.cwd ?? "."));
    if (!isFolder(cwd)) throw new Error(`Its folder, ${cwd}, does not exist. Correct "cwd".`);

    // A server gets the keys that its own `env` names, and not the user's others.
    const inherited = Object.entries(await childEnvironment()).filter(([name]) => !SECRET_NAME.test(name));
    const env = { ...Object.fromEntries(inherited), ...this.config.env };
    const program = Bun.which(expandTilde(command), { cwd, PATH: env.PATH ?? env.Path });
    if (!program) {
      const advice = /\s/.test(command)
        ? 'Put its arguments in "args".'
        : "Install it, or give its full path.";
      throw new Error(`The program "${command}" was not found. ${advice}`);
    }
    if (this.closing) throw new Error("It was stopped.");

    this.tree = spawnTree([program, ...args], { cwd, env, stdin: "pipe", stdout: "pipe", stderr: "pipe" });
    void this.follow(this.tree.child);
  }

  async send(message: JSONRPCMessage): Promise<void> {
    try {
      await this.tree?.child.stdin.write(`${JSON.stringify(message)}\n`);
      await this.tree?.child.stdin.flush();
    } catch {
      // It has closed its input. Its exit code, or else the time limit, says more than this error.
    }
  }

  close(): Promise<void> {
    this.closing ??= this.end();
    return this.closing;
  }

  private async end(): Promise<void> {
    await Promise.resolve();
    this.onclose?.();
    if (!this.tree) return;
    const { child } = this.tree;
    void (async () => child.stdin.end())().catch(() => {});
    await Promise.race([child.exited, sleep(GRACE_MS)]);
    await this.tree.end();
  }

  private async follow(child: Subprocess<"pipe", "pipe", "pipe">): Promise<void> {
    const floods = rateMeter(MAX_LOG_RATE);
    let lastWords = "";
    const reading = Promise.allSettled([
      this.readLines(child.stdout, (text) => {
        for (const line of text.split("\n")) if (line.trim() && !this.closing) deliver(this, line);
      }),
      this.readLines(child.stderr, (text) => {
        this.reports.log(text);
        lastWords = text.match(/^.{0,80}error\b.*/im)?.[0] ?? (text.trim().split("\n").at(-1) || lastWords);
        if (floods(text.length)) this.reports.fail("It flooded its log, and was stopped.");
      }),
    ]);

    const code = await child.exited;
    await Promise.race([reading, sleep(GRACE_MS)]);
    const end = child.signalCode ? `It was ended by ${child.signalCode}.` : `It exited with code ${code}.`;
    if (!this.closing) this.reports.fail(lastWords ? `${end} It logged: ${lastWords.trim()}` : end);
  }

  /** Hands on whole lines, several at a time. */
  private async readLines(stream: ReadableStream<Uint8Array>, take: (lines: string) => void): Promise<void> {
    const decoder = new TextDecoder();
    let rest = "";
    for await (const chunk of stream) {
      if (this.closing) return;
      const text = decoder.decode(chunk, { stream: true });
      const end = text.lastIndexOf("\n");
      if (end >= 0) take(rest + text.slice(0, end));
      rest = end >= 0 ? text.slice(end + 1) : rest + text;
      if (rest.length > MAX_MESSAGE_LENGTH) return this.reports.fail(TOO_LARGE);
      await breathe();
    }
    if (rest) take(rest);
  }
}
