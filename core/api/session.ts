import { type Connection, openConnection, sendRequest, signalOf } from "../../protocol/connection.ts";
import {
  type HostMethodName,
  type HostParams,
  type HostResult,
  hostMethods,
  type NotificationName,
  type NotificationParams,
} from "../../protocol/methods.ts";
import type { Port } from "../../protocol/port.ts";
import type { Task } from "../agent/task.ts";
import type { Subscriber } from "../agent/task-log.ts";
import type { Core } from "../core.ts";
import { describeIssues } from "../describe-issues.ts";
import { type Workspace, workspaceOf } from "../workspace/workspace.ts";
import { CoreLinks, LINK_CLIENT_NAME } from "./core-links.ts";
import { dispatch } from "./dispatch.ts";

const HOST_TIMEOUT_MS = 30_000;
/** A script may close its end right after its last request. It still gets the answers that come in this time. */
const LAST_ANSWERS_MS = 2000;

export interface ClientDetails {
  name: string;
  workspaceRoots: string[];
  /** The `host/*` methods that it answers. */
  host: string[];
}

/** One client's connection to the core. */
export class Session {
  /** Set by `initialize`. */
  client?: ClientDetails;
  readonly links: CoreLinks;
  readonly channels = new Map<string, Port>();
  readonly ended: Promise<void>;
  private readonly rpc: Connection["rpc"];
  private readonly gone = new AbortController();
  private readonly requests = new Set<Promise<unknown>>();
  private readonly subscriptions = new Map<string, Task>();
  private readonly subscriber: Subscriber = (payload) => this.notify("task/event", payload);

  constructor(
    private readonly core: Core,
    private readonly port: Port,
    readonly token: string | undefined,
  ) {
    const { rpc, ended } = openConnection(port);
    this.rpc = rpc;
    this.links = new CoreLinks(core, this);
    this.ended = ended.then(() => this.end());
    rpc.onRequest((method, params, cancellation) => this.handle(method, params, signalOf(cancellation)));
  }

  get workspace(): Workspace {
    return workspaceOf(this.client?.workspaceRoots ?? []);
  }

  /** Aborts when the client has gone. */
  get signal(): AbortSignal {
    return this.gone.signal;
  }

  /** Whether the client is another core, relaying for a client of its own. */
  get isLink(): boolean {
    return this.client?.name === LINK_CLIENT_NAME;
  }

  handle(method: string, params: unknown, cancelled: AbortSignal): Promise<unknown> {
    const signal = AbortSignal.any([cancelled, this.signal]);
    const answer = dispatch(method, params, { core: this.core, session: this, signal });
    const forget = (): void => void this.requests.delete(answer);
    this.requests.add(answer);
    answer.then(forget, forget);
    return answer;
  }

  notify<Name extends NotificationName>(name: Name, params: NotificationParams<Name>): void {
    if (this.client && !this.signal.aborted) void this.rpc.sendNotification(name, params);
  }

  async askHost<Name extends HostMethodName>(
    method: Name,
    params: HostParams<Name>,
    signal: AbortSignal,
    timeoutMs = HOST_TIMEOUT_MS,
  ): Promise<HostResult<Name>> {
    const timeout = AbortSignal.timeout(timeoutMs);
    const answer = await sendRequest(this.rpc, method, params, AbortSignal.any([signal, timeout])).catch(
      (error) => {
        throw timeout.aborted
          ? new Error(`The editor did not answer ${method} in ${timeoutMs / 1000} s.`)
          : error;
      },
    );
    const parsed = hostMethods[method].result.safeParse(answer);
    if (!parsed.success)
      throw new Error(`The editor's answer to ${method} is wrong. ${describeIssues(parsed.error)}`);
    return parsed.data as HostResult<Name>;
  }

  subscribe(task: Task, afterSeq: number): void {
    if (this.signal.aborted) return;
    task.log.subscribe(this.subscriber, afterSeq);
    this.subscriptions.set(task.id, task);
  }

  async unsubscribe(taskId: string): Promise<void> {
    this.subscriptions.get(taskId)?.log.unsubscribe(this.subscriber);
    this.subscriptions.delete(taskId);
    await this.links.unsubscribe(taskId);
  }

  private async end(): Promise<void> {
    // From here on nobody picks this client as a host.
    if (this.client) this.client.host = [];
    if (this.requests.size > 0) {
      await Promise.race([Promise.allSettled(this.requests), Bun.sleep(LAST_ANSWERS_MS)]);
      await Bun.sleep(1);
    }

    this.gone.abort();
    this.rpc.dispose();
    this.port.close();
    this.links.close();
    for (const channel of this.channels.values()) channel.close();
    for (const task of this.subscriptions.values()) {
      task.log.unsubscribe(this.subscriber);
      this.core.tasks.release(task.id);
    }
  }
}
