import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import {
  type ClientRequest,
  ElicitRequestSchema,
  ErrorCode,
  ListRootsRequestSchema,
  McpError,
} from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import { VERSION } from "../../version.ts";
import { type Catalog, NOTHING } from "../catalog.ts";
import { type Ask, elicit } from "./elicit.ts";
import { explain, statusOf } from "./explain.ts";
import { rateMeter } from "./limits.ts";
import { readCatalog } from "./read-catalog.ts";
import { Rubbish } from "./stdio.ts";
import { openTransport, type Route } from "./transports.ts";

const DEFAULT_CALL_SECONDS = 60;
const LONGEST_MS = 24 * 3600_000;
const PING_MS = 3000;
const MAX_MESSAGE_RATE = 20_000;
const RELIST_DELAY_MS = 100;

const AnyResult = z.looseObject({});
export type Answer = z.infer<typeof AnyResult>;

export interface Caller {
  signal: AbortSignal;
  progress?(text: string): void;
  ask?: Ask;
}

export interface Observer {
  log(text: string): void;
  listed(catalog: Catalog): void;
  rubbish(): void;
  /** Called once, unless the connection was closed from this side. */
  lost(reason: string): void;
}

/** The server did not know the session, so it ran nothing. */
export class SessionLost extends Error {}

/** One session with a server, from its start until it is lost. */
export class Connection {
  private readonly client = new Client(
    { name: "Axle", version: VERSION },
    { capabilities: { roots: {}, elicitation: { form: { applyDefaults: true }, url: {} } } },
  );
  private transport?: Transport;
  private catalog = NOTHING;
  private ended?: string;
  private closing?: Promise<void>;
  private isOpen = false;
  private probing?: Promise<void>;
  private relisting = Promise.resolve();
  private isStale = false;
  private readonly askers: Ask[] = [];
  private readonly floods = rateMeter(MAX_MESSAGE_RATE);

  constructor(
    private readonly route: Route,
    roots: readonly string[],
    private readonly observer: Observer,
  ) {
    const { client } = this;
    client.setRequestHandler(ListRootsRequestSchema, () => ({
      roots: roots.map((root) => ({ uri: pathToFileURL(root).href, name: basename(root) })),
    }));
    client.setRequestHandler(ElicitRequestSchema, ({ params }) => {
      // A request does not say which call it belongs to.
      const ask = this.askers.at(-1);
      return ask ? elicit(route.config.name, params, ask) : { action: "cancel" };
    });
    client.fallbackNotificationHandler = async ({ method, params }) => {
      if (method.endsWith("/list_changed")) this.relist();
      if (method !== "notifications/message") return;
      observer.log(
        `${params?.level}: ${typeof params?.data === "string" ? params.data : JSON.stringify(params?.data)}`,
      );
    };
    client.onerror = (error) => this.trouble(error);
  }

  async open(): Promise<void> {
    const { config, oauth } = this.route;
    try {
      await this.connect(this.route);
    } catch (error) {
      const mayBeOlder = !config.type && [400, 404, 405].includes(statusOf(error)) && !oauth?.isNeeded;
      if (!mayBeOlder || this.ended) throw new Error(this.ended ?? explain(error));
      await this.client.close();
      await this.connect({ ...this.route, config: { ...config, type: "sse" } }).catch(() => {
        throw new Error(explain(error));
      });
    }
    this.isOpen = true;
    const listing = this.list();
    this.relisting = listing.catch(() => {});
    await listing.catch((error) => {
      throw new Error(this.ended ?? `It did not list its tools. ${explain(error)}`);
    });
  }

  /** Resolves when the lists hold every change that the server has announced. */
  settled(): Promise<void> {
    return this.relisting;
  }

  /** The time limit is on silence: progress renews it, and it rests while the user is being asked. */
  async request(request: ClientRequest, { signal, progress, ask }: Caller): Promise<Answer> {
    const { timeout, requestOptions } = this.route.config;
    const seconds = timeout ?? requestOptions?.timeout ?? DEFAULT_CALL_SECONDS;
    // The SDK keeps listening to a signal after the answer, and would cancel a call that is long over.
    const stop = new AbortController();
    const cancel = () => stop.abort();
    let timer: Timer | undefined;
    let asking = 0;
    const wind = (): void => {
      clearTimeout(timer);
      if (asking === 0) timer = setTimeout(cancel, Math.min(seconds * 1000, LONGEST_MS));
    };
    const asker: Ask = async (question, options) => {
      asking++;
      wind();
      try {
        return await ask?.(question, options);
      } finally {
        asking--;
        if (this.askers.includes(asker)) wind();
      }
    };

    signal.throwIfAborted();
    signal.addEventListener("abort", cancel);
    if (ask) this.askers.push(asker);
    wind();
    try {
      return await this.client.request(request, AnyResult, {
        signal: stop.signal,
        timeout: LONGEST_MS,
        onprogress({ progress: done, total, message }) {
          wind();
          progress?.(`${message?.slice(0, 200) ?? "Working"} (${total ? `${done} of ${total}` : done})\n`);
        },
      });
    } catch (error) {
      signal.throwIfAborted();
      if (this.ended) throw new Error(this.ended);
      if (stop.signal.aborted) {
        await this.probe();
        throw new Error(`It did not answer in ${seconds} s. If it needs longer, raise its "timeout".`);
      }
      if (this.transport?.sessionId && [400, 404].includes(statusOf(error)))
        throw new SessionLost(explain(error));
      if (!(error instanceof McpError) && !statusOf(error)) this.fail(explain(error));
      throw new Error(explain(error));
    } finally {
      clearTimeout(timer);
      signal.removeEventListener("abort", cancel);
      if (ask) this.askers.splice(this.askers.indexOf(asker), 1);
    }
  }

  close(reason = "It was stopped."): Promise<void> {
    this.ended ??= reason;
    this.closing ??= (async () => {
      const transport: (Transport & { terminateSession?(): Promise<void> }) | undefined = this.transport;
      if (transport?.sessionId)
        await Promise.race([transport.terminateSession?.().catch(() => {}), Bun.sleep(300)]);
      await transport?.close();
    })();
    return this.closing;
  }

  private async connect(route: Route): Promise<void> {
    const transport = await openTransport(route, {
      log: this.observer.log,
      fail: (reason) => this.fail(reason),
    });
    if (this.ended) throw new Error(this.ended);
    this.transport = transport;
    transport.onmessage = () => this.count();
    await this.client.connect(transport, { timeout: LONGEST_MS });
  }

  private fail(reason: string): void {
    if (this.ended) return;
    void this.close(reason);
    this.observer.lost(reason);
  }

  private count(): void {
    if (this.floods(1))
      this.fail(`It sent over ${MAX_MESSAGE_RATE} messages in ten seconds, and was stopped.`);
  }

  private trouble(error: Error): void {
    if (this.ended) return;
    this.count();
    if (error instanceof Rubbish || error instanceof SyntaxError || error.name === "ZodError") {
      this.observer.log(`Not an MCP message: ${error.message}`);
      this.observer.rubbish();
      return;
    }
    this.observer.log(error.message);
    // Over HTTP, a stream that breaks is all that shows of a server that has died.
    if (this.isOpen && /^SSE stream disconnected/.test(error.message)) void this.probe();
    // An SSE session lasts as long as its stream.
    if (this.isOpen && /^SSE error/.test(error.message)) this.fail("Its event stream ended.");
  }

  /** Ends the connection if the server is gone or stuck, so that the next call starts afresh. */
  private probe(): Promise<void> {
    this.probing ??= this.client
      .ping({ timeout: PING_MS })
      .then(
        () => {},
        (error) => {
          const answered = error instanceof McpError && error.code !== ErrorCode.RequestTimeout;
          if (!answered) this.fail("It stopped answering.");
        },
      )
      .finally(() => {
        this.probing = undefined;
      });
    return this.probing;
  }

  private relist(): void {
    if (this.isStale || !this.isOpen) return;
    this.isStale = true;
    this.relisting = this.relisting.then(async () => {
      await Bun.sleep(RELIST_DELAY_MS);
      this.isStale = false;
      if (!this.ended) await this.list().catch((error) => this.observer.log(explain(error)));
    });
  }

  private async list(): Promise<void> {
    const catalog = await readCatalog(this.client, this.catalog, this.observer.log);
    if (this.ended) throw new Error(this.ended);
    this.catalog = catalog;
    this.observer.listed(catalog);
  }
}
