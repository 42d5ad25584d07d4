import { existsSync } from "node:fs";
import * as vscode from "vscode";
import { type Client, createClient, type HostHandlers } from "../../../../protocol/client.ts";
import { messageOf } from "../../../../protocol/errors.ts";
import { PROTOCOL_VERSION } from "../../../../protocol/version.ts";
import { dialCore, type ReachedCore, startCore } from "./reach.ts";

/** The pause before each new start. When they are used up, the user decides. */
const RESTART_PAUSES_MS = [100, 500, 1000, 2000];
/** A core that lived this long was not in a crash loop. */
const STABLE_MS = 60_000;
const GREETING_MS = 30_000;

export type CoreState =
  | { type: "starting" }
  | { type: "up"; client: Client; workspaceRoots: string[] }
  | { type: "down"; reason: string; final: boolean };

/** This window's one core, and the session that answers its `host/*` requests. */
export class CoreConnection {
  /** Unset until something needs the core. */
  state?: CoreState;
  private readonly changed = new vscode.EventEmitter<CoreState>();
  readonly onDidChange = this.changed.event;
  private attempt = new AbortController();
  private crashes = 0;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly host: HostHandlers,
    private readonly log: vscode.LogOutputChannel,
  ) {
    const renew = (): void => this.state && this.restart();
    context.subscriptions.push(
      { dispose: () => this.attempt.abort() },
      vscode.workspace.onDidGrantWorkspaceTrust(renew),
      vscode.workspace.onDidChangeWorkspaceFolders(renew),
      vscode.workspace.onDidChangeConfiguration(
        (it) => it.affectsConfiguration("axle.executable") && renew(),
      ),
    );
  }

  /** Starts the core if need be, and waits through a restart. */
  client(): Promise<Client> {
    return new Promise((resolve, reject) => {
      const settle = (state: CoreState): void => {
        if (state.type === "up") resolve(state.client);
        else if (state.type === "down" && state.final) reject(new Error(state.reason));
        else return;
        listener.dispose();
      };
      const listener = this.onDidChange(settle);
      if (this.state) settle(this.state);
      else this.restart();
    });
  }

  readonly request: Client["request"] = async (...args) => (await this.client()).request(...args);

  /** A turn that is running goes on in the old core, and the new one relays it. */
  restart(): void {
    this.crashes = 0;
    void this.run();
  }

  private async run(): Promise<void> {
    this.attempt.abort();
    this.attempt = new AbortController();
    const { signal } = this.attempt;
    const startedAt = Date.now();
    this.set({ type: "starting" });

    try {
      const workspaceRoots = usableRoots();
      const reason = await this.serve(await this.reach(), workspaceRoots, signal);
      if (signal.aborted) return;

      if (Date.now() - startedAt > STABLE_MS) this.crashes = 0;
      const pause = RESTART_PAUSES_MS[this.crashes++];
      if (pause === undefined) throw new Error(`Axle's core keeps stopping. ${reason}`);
      this.set({ type: "down", reason: `Axle's core stopped. ${reason}`, final: false });
      setTimeout(() => signal.aborted || this.run(), pause);
    } catch (error) {
      if (!signal.aborted) this.set({ type: "down", reason: messageOf(error), final: true });
    }
  }

  private reach(): Promise<ReachedCore> {
    if (process.env.AXLE_DEBUG === "1") return dialCore();

    const chosen = vscode.workspace.getConfiguration("axle").get<string>("executable");
    const bundled = this.context.asAbsolutePath(`dist/axle${process.platform === "win32" ? ".exe" : ""}`);
    return startCore(chosen || bundled, (line) => this.log.info(line));
  }

  /** Resolves when the connection has ended, with what is known of the cause. */
  private async serve(core: ReachedCore, workspaceRoots: string[], signal: AbortSignal): Promise<string> {
    const { port, token } = core;
    const client = createClient(port, this.host);
    signal.addEventListener("abort", client.close);
    let refusal = "";
    try {
      const capabilities = { host: Object.keys(this.host) };
      const greeting = { protocolVersion: PROTOCOL_VERSION, client: { name: "vscode" }, capabilities };
      const patience = AbortSignal.any([signal, AbortSignal.timeout(GREETING_MS)]);
      await client.request("initialize", { ...greeting, workspaceRoots, token }, patience);
      this.set({ type: "up", client, workspaceRoots });
      await client.closed;
    } catch (error) {
      refusal = `It did not open a session: ${messageOf(error)}`;
    }
    client.close();
    if (core.lastWords()) return `It said: ${core.lastWords()}`;
    return refusal || 'The command "Axle: Show Log" may say why.';
  }

  private set(state: CoreState): void {
    if (state.type === "down") this.log.warn(state.reason);
    this.state = state;
    this.changed.fire(state);
  }
}

function usableRoots(): string[] {
  if (!vscode.workspace.isTrusted) throw new Error("Axle starts only once you trust this workspace.");

  const roots = (vscode.workspace.workspaceFolders ?? [])
    .filter(({ uri }) => uri.scheme === "file" && existsSync(uri.fsPath))
    .map(({ uri }) => uri.fsPath);
  if (roots.length === 0) throw new Error("Axle works on the files of a folder. Open one to begin.");
  return roots;
}
