import { join } from "node:path";
import type { ClientRequest } from "@modelcontextprotocol/sdk/types.js";
import type { McpServer } from "../../protocol/methods/mcp.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import { messageOf, UserError } from "../errors.ts";
import { fetchFor } from "../net/fetch.ts";
import { redact } from "../redact.ts";
import type { SecretPlaces } from "../secrets/store.ts";
import { sha256 } from "../store/sha256.ts";
import { unlessAborted } from "../unless-aborted.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type Catalog, keepCatalog, recallCatalog, type ServerTool } from "./catalog.ts";
import type { Answer, Caller, Connection } from "./connect/connection.ts";
import type { OAuth } from "./connect/oauth.ts";
import { type Content, contentOf } from "./content.ts";
import { type Entry, isLocal, quoted } from "./entry.ts";
import { ServerLog } from "./server-log.ts";
import { awayFromUntrusted } from "./start-folder.ts";
import type { Switches } from "./switches.ts";

/** `npx` may have to download the server first. */
const DEFAULT_START_MS = 60_000;
/** How long a server that failed is left alone, unless it is called. */
const REST_MS = 30_000;
const MAX_REASON_LENGTH = 600;

export interface Surroundings {
  home: string;
  workspace: Workspace;
  switches: Switches;
  config(): Promise<LoadedConfig>;
  secretPlaces(): SecretPlaces;
  changed(): void;
}

/** All of an entry that a running server depends on. */
export function identityOf({ config, source, fault }: Entry): string {
  return sha256(JSON.stringify([{ ...config, autoApprove: undefined, disabled: undefined }, source, fault]));
}

/** One configured server. It starts when it is wanted, and again after it has failed. */
export class Server {
  readonly log: ServerLog;
  catalog: Catalog;
  error?: string;
  /** What the user should hear of a server that works all the same. */
  notice?: string;
  private phase: Exclude<McpServer["state"], "off"> = "idle";
  private failedAt = 0;
  private live?: { opened: Promise<Connection>; end: AbortController };
  private ending: Promise<unknown> = Promise.resolve();
  private isClosed = false;
  private oauth?: OAuth;
  private readonly cacheFile: string;

  constructor(
    public entry: Entry,
    private readonly around: Surroundings,
  ) {
    const { home } = around;
    const label = `${this.name.replace(/[^\w-]/g, "_").slice(0, 40)}-${sha256(entry.source + this.name).slice(0, 8)}`;
    this.log = new ServerLog(join(home, "logs", "mcp", `${label}.log`), (text) => this.hide(text));
    this.cacheFile = join(home, "cache", "mcp", `${identityOf(entry).slice(0, 32)}.json`);
    this.catalog = recallCatalog(this.cacheFile);
    if (entry.fault) [this.phase, this.error] = ["failed", entry.fault];
  }

  get name(): string {
    return this.entry.config.name;
  }

  get isOn(): boolean {
    return !this.isClosed && this.around.switches.isOn(this.entry);
  }

  get state(): McpServer["state"] {
    return this.isOn ? this.phase : "off";
  }

  get isSignedIn(): boolean {
    return this.oauth?.isSignedIn ?? false;
  }

  /** The tools that are switched on. */
  get tools(): ServerTool[] {
    return this.catalog.tools.filter(({ name }) => this.around.switches.isOn(this.entry, name));
  }

  approves(tool: string): boolean {
    return this.around.switches.approves(this.entry, tool);
  }

  hide(text: string): string {
    return redact(text, [...(this.oauth?.secrets ?? []), ...this.entry.secrets]);
  }

  /** Starts it in the background, unless it has only just failed. */
  warmUp(): void {
    if (this.isOn && Date.now() - this.failedAt > REST_MS) this.connection().catch(() => {});
  }

  /** Waits until it has started, and its lists are current. */
  async ready(signal: AbortSignal): Promise<Connection> {
    const opening = this.connection().then((connection) => connection.settled().then(() => connection));
    return unlessAborted(opening, signal).catch((error) => {
      signal.throwIfAborted();
      throw this.failure(messageOf(error));
    });
  }

  async callTool(
    name: string,
    given: Record<string, unknown>,
    caller: Caller,
  ): Promise<Content & { failed?: true }> {
    await this.ready(caller.signal);
    if (!this.tools.some((tool) => tool.name === name)) {
      const isOff = this.catalog.tools.some((tool) => tool.name === name);
      const names = this.tools.map((tool) => tool.name).join(", ");
      throw this.failure(
        isOff ? `Its tool "${name}" is turned off.` : `It has no tool "${name}". It has: ${names}`,
      );
    }

    const answer = await this.request({ method: "tools/call", params: { name, arguments: given } }, caller);
    const content = contentOf(answer.content);
    const text = content.text || JSON.stringify(answer.structuredContent) || "The tool returned nothing.";
    return { ...content, text: this.hide(text), ...(answer.isError === true && { failed: true }) };
  }

  async readResource(uri: string, caller: Caller): Promise<Content> {
    const content = contentOf(
      (await this.request({ method: "resources/read", params: { uri } }, caller)).contents,
    );
    return { ...content, text: this.hide(content.text) };
  }

  async getPrompt(name: string, given: Record<string, string>, caller: Caller): Promise<Content> {
    const { messages } = await this.request(
      { method: "prompts/get", params: { name, arguments: given } },
      caller,
    );
    const content = contentOf(Array.isArray(messages) ? messages.map((message) => message?.content) : []);
    return { ...content, text: this.hide(content.text) };
  }

  /** Gives the page on which to sign in, and starts afresh once the user has. */
  async signIn(signal: AbortSignal): Promise<string> {
    // The server's refusal says where to sign in.
    if (this.phase !== "signIn") await this.ready(signal).catch(() => {});
    if (!this.oauth)
      throw this.failure(this.error ?? "Only a server on HTTP that is turned on has a sign-in.");

    const fetch = await fetchFor(await this.around.config(), this.entry.config.requestOptions);
    const { url, done } = await this.oauth.signIn(fetch).catch((error) => {
      throw this.failure(`The sign-in cannot begin. ${messageOf(error)}`);
    });
    done.then(
      () => this.restart(),
      (error) => this.become("signIn", `The sign-in failed. ${messageOf(error)}`),
    );
    return url;
  }

  async signOut(): Promise<void> {
    await this.stop();
    await (await this.openOAuth())?.signOut();
    this.around.changed();
  }

  async restart(): Promise<void> {
    await this.stop();
    this.warmUp();
  }

  async stop(): Promise<void> {
    this.failedAt = 0;
    if (this.live || (this.phase !== "idle" && !this.entry.fault)) this.become("idle");
    this.drop("It was stopped.");
    await this.ending;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.oauth?.close();
    await this.stop();
    await this.log.save();
  }

  private async request(request: ClientRequest, caller: Caller, mayRepeat = true): Promise<Answer> {
    const connection = await this.ready(caller.signal);
    const progress = (text: string) => caller.progress?.(this.hide(text));
    const ask: Caller["ask"] =
      caller.ask && (async (question, options) => caller.ask?.(this.hide(question), options));
    try {
      const answer = await connection.request(request, { ...caller, progress, ask });
      // A tool may have changed the lists, which the next step should see.
      await unlessAborted(connection.settled(), caller.signal);
      return answer;
    } catch (error) {
      caller.signal.throwIfAborted();
      if (mayRepeat && error instanceof (await import("./connect/connection.ts")).SessionLost) {
        await this.stop();
        return this.request(request, caller, false);
      }
      if (this.oauth?.isNeeded) throw this.failure(this.fail(messageOf(error)));
      throw this.failure(messageOf(error));
    }
  }

  private connection(): Promise<Connection> {
    const refusal = this.isOn ? this.entry.fault : "It is turned off.";
    if (refusal) return Promise.reject(new Error(refusal));
    if (this.live) return this.live.opened;

    const end = new AbortController();
    const limit = Math.min(this.entry.config.connectionTimeout ?? DEFAULT_START_MS, 2 ** 31 - 1);
    const late = `It did not start in ${limit / 1000} s. If it needs longer, raise its "connectionTimeout".`;
    const timer = setTimeout(() => end.signal.aborted || this.fail(late), limit);
    const opened = unlessAborted(this.open(end.signal), end.signal)
      .catch((error) => {
        throw end.signal.aborted ? end.signal.reason : new Error(this.fail(messageOf(error)));
      })
      .finally(() => clearTimeout(timer));
    this.live = { opened, end };
    this.become("starting");
    return opened;
  }

  private async open(ended: AbortSignal): Promise<Connection> {
    const { home, workspace } = this.around;
    const [{ Connection }, loaded, oauth] = await Promise.all([
      import("./connect/connection.ts"),
      this.around.config(),
      this.openOAuth(),
      // The last process may hold a port or a lock.
      this.ending,
    ]);
    await oauth?.load();
    ended.throwIfAborted();
    if (oauth) oauth.isNeeded = false;

    const config = awayFromUntrusted(this.entry.config, home, workspace.root);
    if (config !== this.entry.config)
      this.log.add(`It runs in ${config.cwd} until you run "axle trust" here.`);
    const route = { config, loaded, root: workspace.root, oauth };
    const connection = new Connection(route, workspace.roots, {
      log: (text) => this.log.add(text),
      listed: (catalog) => this.offer(catalog),
      lost: (reason) => ended.aborted || this.fail(reason),
      rubbish: () => {
        this.notice = `It sends text that is not MCP, which is ignored. See "axle mcp logs ${quoted(this.name)}".`;
      },
    });
    ended.addEventListener("abort", () => {
      this.ending = Promise.allSettled([this.ending, connection.close(messageOf(ended.reason))]);
    });
    await connection.open();
    ended.throwIfAborted();
    this.become("ready");
    return connection;
  }

  private async openOAuth(): Promise<OAuth | undefined> {
    const { config } = this.entry;
    if (isLocal(config) || !/^http/i.test(config.url ?? "")) return undefined;
    const { OAuth } = await import("./connect/oauth.ts");
    this.oauth ??= new OAuth(config, this.around.secretPlaces, (text) => this.log.add(text));
    return this.oauth;
  }

  private offer(catalog: Catalog): void {
    const json = JSON.stringify(catalog, (_, value) =>
      typeof value === "string" ? this.hide(value) : value,
    );
    if (json === JSON.stringify(this.catalog)) return;
    this.catalog = JSON.parse(json);
    keepCatalog(this.cacheFile, this.catalog);
    this.around.changed();
  }

  /** Gives the reason as the user is told it. */
  private fail(cause: string): string {
    const needsUser = this.oauth?.isNeeded;
    const reason = needsUser ? `It needs a sign-in. Run "axle mcp login ${quoted(this.name)}".` : cause;
    this.failedAt = Date.now();
    this.become(needsUser ? "signIn" : "failed", reason);
    this.drop(reason);
    return reason;
  }

  private drop(reason: string): void {
    const { live } = this;
    this.live = undefined;
    live?.end.abort(new Error(reason));
  }

  private become(phase: Server["phase"], error?: string): void {
    this.phase = phase;
    this.error = error && this.hide(error).slice(0, MAX_REASON_LENGTH);
    if (error || phase === "starting") this.log.add(error ?? "Starting.");
    this.around.changed();
  }

  private failure(reason: string): UserError {
    return new UserError(
      "server",
      `MCP server "${this.name}": ${this.hide(reason).slice(0, 4 * MAX_REASON_LENGTH)}`,
    );
  }
}
