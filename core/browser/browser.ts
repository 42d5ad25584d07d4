import { setTimeout as sleep } from "node:timers/promises";
import type { FurtherPermission } from "../agent/further-permission.ts";
import type { RequestOptions } from "../config/schema.ts";
import { ToolError } from "../errors.ts";
import { type ConsoleLog, followConsole } from "./console-log.ts";
import { Gate } from "./gate.ts";
import { type Chrome, launchChrome } from "./launch.ts";
import { type Relay, startRelay } from "./relay.ts";

const TICK_MS = 50;
const QUIET_MS = 400;
const MAX_SETTLE_MS = 5000;
const TIME_LIMIT_MS = 60_000;

interface Paused {
  requestId: string;
  frameId: string;
  resourceType: string;
  request: { url: string };
}

/** One running browser. Commands go to its newest tab, so a link that opens another is followed. */
export class Browser {
  readonly log: ConsoleLog;
  viewport = { width: 900, height: 600 };
  confirms = false;
  /** Each tab's target, and its session once it has been used. */
  private readonly tabs = new Map<string, string | undefined>();
  private readonly loading = new Set<string>();
  private activeAt = 0;
  private closing?: Promise<void>;

  static async start(permission: FurtherPermission, options?: RequestOptions): Promise<Browser> {
    const relay = await startRelay(options);
    try {
      return new Browser(await launchChrome(relay.port), relay, new Gate(relay, permission));
    } catch (error) {
      relay.close();
      throw error;
    }
  }

  private constructor(
    private readonly chrome: Chrome,
    private readonly relay: Relay,
    readonly gate: Gate,
  ) {
    const { devTools } = chrome;
    this.log = followConsole(devTools);
    const answer = (method: string, params: object, session?: string): void =>
      void devTools.send(method, params, session).catch(() => {});

    devTools.on<Paused>("Fetch.requestPaused", async ({ requestId, frameId, resourceType, request }) => {
      if (await gate.admits(request.url, resourceType === "Document" && this.tabs.has(frameId))) {
        answer("Fetch.continueRequest", { requestId });
      } else {
        // An aborted navigation leaves the page as it was.
        answer("Fetch.failRequest", {
          requestId,
          errorReason: resourceType === "Document" ? "Aborted" : "BlockedByClient",
        });
      }
    });
    devTools.on<{ targetInfo: { type: string; targetId: string } }>(
      "Target.targetCreated",
      ({ targetInfo }) => {
        if (targetInfo.type === "page") this.tabs.set(targetInfo.targetId, undefined);
      },
    );
    devTools.on<{ targetId: string }>("Target.targetDestroyed", ({ targetId }) => this.tabs.delete(targetId));
    devTools.on("Inspector.targetCrashed", () => void this.close());
    devTools.on<{ type: string; message: string }>(
      "Page.javascriptDialogOpening",
      ({ type, message }, session) => {
        const accept = this.confirms || type === "alert" || type === "beforeunload";
        this.log.add(`${type} dialog, answered ${accept ? "OK" : "Cancel"}: ${message}`);
        answer("Page.handleJavaScriptDialog", { accept }, session);
      },
    );

    const follow = (method: string, change: "add" | "delete"): void =>
      devTools.on<{ requestId?: string; frameId?: string; type?: string }>(
        method,
        ({ requestId, frameId, type }) => {
          // A stream never ends, and a frame of another site ends in a session that is not followed.
          const ends = requestId
            ? type !== "EventSource" && type !== "Document"
            : this.tabs.has(frameId ?? "");
          if (change === "delete" || ends) this.loading[change](requestId ?? frameId ?? "");
          this.activeAt = performance.now();
        },
      );
    for (const method of ["Network.requestWillBeSent", "Page.frameStartedLoading"]) follow(method, "add");
    for (const method of [
      "Network.loadingFinished",
      "Network.loadingFailed",
      "Page.frameStoppedLoading",
      "Page.frameDetached",
    ])
      follow(method, "delete");
  }

  get isOpen(): boolean {
    return this.chrome.devTools.isOpen;
  }

  /** Must come before any other command. */
  async prepare(): Promise<void> {
    const { devTools } = this.chrome;
    // On the browser itself, this also holds the requests of frames, workers and new tabs.
    await devTools.send("Fetch.enable").catch(async () => {
      await this.close();
      throw new ToolError(`The browser did not start. ${this.chrome.complaints()}`);
    });
    await devTools.send("Browser.setDownloadBehavior", { behavior: "deny" });
    await devTools.send("Target.setDiscoverTargets", { discover: true });
  }

  async send<Result = unknown>(method: string, params: object = {}): Promise<Result> {
    return this.chrome.devTools.send<Result>(method, params, await this.session());
  }

  /** Waits until the page has been quiet for a moment, but not for one that never is. */
  async settle(): Promise<void> {
    await this.session();
    this.activeAt = performance.now();
    for (
      let waited = 0;
      waited < MAX_SETTLE_MS && this.isOpen;
      waited += this.gate.asking > 0 ? 0 : TICK_MS
    ) {
      if (this.gate.asking > 0 || this.loading.size > 0) this.activeAt = performance.now();
      if (performance.now() - this.activeAt > QUIET_MS) return;
      await sleep(TICK_MS);
    }
    this.loading.clear();
  }

  /** Ends the browser if `work` is cancelled or hangs. The time that the user takes to answer does not count. */
  async bounded<Value>(signal: AbortSignal, work: () => Promise<Value>): Promise<Value> {
    let spent = 0;
    const timer = setInterval(() => {
      if (this.gate.asking === 0) spent += TICK_MS;
      if (spent > TIME_LIMIT_MS || signal.aborted) void this.close();
    }, TICK_MS);
    try {
      return await work();
    } catch (error) {
      if (spent <= TIME_LIMIT_MS) throw error;
      throw new ToolError(
        `The page did not answer in ${TIME_LIMIT_MS / 1000} s, so the browser was closed. A script may loop.`,
      );
    } finally {
      clearInterval(timer);
    }
  }

  close(): Promise<void> {
    this.closing ??= this.chrome.close().finally(() => this.relay.close());
    return this.closing;
  }

  private async session(): Promise<string> {
    const { devTools } = this.chrome;
    const targetId =
      [...this.tabs.keys()].at(-1) ??
      (await devTools.send<{ targetId: string }>("Target.createTarget", { url: "about:blank" })).targetId;
    const known = this.tabs.get(targetId);
    if (known) return known;

    const { sessionId } = await devTools.send<{ sessionId: string }>("Target.attachToTarget", {
      targetId,
      flatten: true,
    });
    this.tabs.set(targetId, sessionId);
    await Promise.all([
      ...["Page", "Runtime", "Log", "Network"].map((domain) =>
        devTools.send(`${domain}.enable`, {}, sessionId),
      ),
      // After an edit, the page must not come from the cache.
      devTools.send("Network.setCacheDisabled", { cacheDisabled: true }, sessionId),
      this.applyViewport(sessionId),
    ]);
    return sessionId;
  }

  async resize(viewport: Browser["viewport"]): Promise<void> {
    this.viewport = viewport;
    await this.applyViewport(await this.session());
  }

  private applyViewport(session: string): Promise<unknown> {
    const metrics = { ...this.viewport, deviceScaleFactor: 1, mobile: false };
    return this.chrome.devTools.send("Emulation.setDeviceMetricsOverride", metrics, session);
  }
}
