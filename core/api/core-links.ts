import { ResponseError } from "vscode-jsonrpc";
import { type Connection, openConnection, sendRequest, signalOf } from "../../protocol/connection.ts";
import { errorCodes } from "../../protocol/errors.ts";
import type { TaskEvent } from "../../protocol/events.ts";
import type { HostMethodName, MethodName, NotificationName, ParsedParams } from "../../protocol/methods.ts";
import type { Port } from "../../protocol/port.ts";
import { PROTOCOL_VERSION } from "../../protocol/version.ts";
import type { Core } from "../core.ts";
import { UserError } from "../errors.ts";
import type { Contact } from "../store/presence.ts";
import type { Session } from "./session.ts";

export const LINK_CLIENT_NAME = "axle-link";

/** A core that is starting has no socket yet, and one that is exiting has none any more. Both pass quickly. */
const REACH_TIMEOUT_MS = 5000;
const REACH_PAUSE_MS = 25;

/**
 * One session's connections to other cores. A client asks its own core about any task; when another core owns
 * that task, requests, events and `host/*` calls are relayed, and the client cannot tell.
 */
export class CoreLinks {
  private readonly links = new Map<string, Promise<CoreLink | undefined>>();

  constructor(
    private readonly core: Core,
    private readonly session: Session,
  ) {}

  /** Resolves with nothing when that core has ended or cannot be reached. */
  to(coreId: string): Promise<CoreLink | undefined> {
    const known = this.links.get(coreId);
    if (known) return known;

    const link = this.reach(coreId);
    this.links.set(coreId, link);
    void link
      .then((made) => made?.ended)
      .catch(() => {})
      .then(() => this.links.delete(coreId));
    return link;
  }

  async unsubscribe(taskId: string): Promise<void> {
    for (const link of await this.open()) await link.unsubscribe(taskId);
  }

  close(): void {
    void this.open().then((links) => {
      for (const link of links) link.close();
    });
  }

  private async open(): Promise<CoreLink[]> {
    const links = await Promise.all([...this.links.values()].map((link) => link.catch(() => undefined)));
    return links.filter((link) => link !== undefined);
  }

  private async reach(coreId: string): Promise<CoreLink | undefined> {
    const { presence, options } = this.core;
    const deadline = Date.now() + REACH_TIMEOUT_MS;
    while (presence.isAlive(coreId) && Date.now() < deadline) {
      const contact = presence.contactOf(coreId);
      const port = contact && (await options.dial(contact.address).catch(() => undefined));
      if (contact && port) {
        const link = new CoreLink(port, this.session, this.core.sessions);
        if (await link.greet(contact, AbortSignal.timeout(REACH_TIMEOUT_MS))) return link;
      }
      await Bun.sleep(REACH_PAUSE_MS);
    }
    return undefined;
  }
}

class CoreLink {
  readonly ended: Promise<void>;
  private readonly rpc: Connection["rpc"];
  /** The last event relayed for each task that the session follows there. */
  private readonly followed = new Map<string, number>();

  constructor(
    private readonly port: Port,
    private readonly session: Session,
    private readonly sessions: Iterable<Session>,
  ) {
    const { rpc, ended } = openConnection(port);
    this.rpc = rpc;
    this.ended = ended.then(() => rpc.dispose());
    // After the owner's place in `CoreLinks` has been cleared, so that the takeover does not find this link.
    void this.ended.then(() => setTimeout(() => this.takeOver()));

    rpc.onRequest((method, params, token) =>
      this.host().askHost(method as HostMethodName, params as never, signalOf(token)),
    );
    rpc.onNotification((name, params) => {
      const event = name === "task/event" ? (params as TaskEvent) : undefined;
      if (event && this.followed.has(event.taskId)) this.followed.set(event.taskId, event.seq);
      session.notify(name as NotificationName, params as never);
    });
  }

  /** Says whether the other core answered. Throws if it speaks another version. */
  async greet({ token, pid }: Contact, signal: AbortSignal): Promise<boolean> {
    const params: ParsedParams<"initialize"> = {
      protocolVersion: PROTOCOL_VERSION,
      client: { name: LINK_CLIENT_NAME },
      workspaceRoots: [...this.session.workspace.roots],
      capabilities: { host: this.host().client?.host },
      token,
    };
    try {
      await sendRequest(this.rpc, "initialize", params, signal);
      return true;
    } catch (error) {
      this.close();
      if (error instanceof ResponseError && error.code === errorCodes.versionMismatch) {
        throw new UserError(
          "versionMismatch",
          `This task is open in another version of Axle (process ${pid}). Close that one, or update the older of the two.`,
        );
      }
      return false;
    }
  }

  request(method: MethodName, params: object, signal: AbortSignal): Promise<unknown> {
    if (method === "task/subscribe") {
      const { taskId, afterSeq } = params as ParsedParams<"task/subscribe">;
      this.followed.set(taskId, afterSeq);
    }
    return sendRequest(this.rpc, method, params, signal);
  }

  async unsubscribe(taskId: string): Promise<void> {
    if (this.followed.delete(taskId))
      await sendRequest(this.rpc, "task/unsubscribe", { taskId }).catch(() => {});
  }

  close(): void {
    this.followed.clear();
    this.port.close();
  }

  /** A GUI in a channel answers no `host/*` call itself. The editor that shows it does, on a session of its own. */
  private host(): Session {
    const { session } = this;
    if (session.client?.host.length) return session;
    const editor = [...this.sessions].findLast(
      ({ client, isLink }) =>
        !isLink && client?.host.length && client.workspaceRoots.includes(session.workspace.root),
    );
    return editor ?? session;
  }

  /** The owner has gone. Subscribing again makes this core the owner, or finds whichever core got there first. */
  private takeOver(): void {
    this.port.close();
    for (const [taskId, afterSeq] of this.followed) {
      if (this.session.signal.aborted) return;
      // It fails only if the task was deleted meanwhile.
      this.session.handle("task/subscribe", { taskId, afterSeq }, this.session.signal).catch(() => {});
    }
  }
}
