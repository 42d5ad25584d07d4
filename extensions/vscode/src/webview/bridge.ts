import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Client } from "../../../../protocol/client.ts";
import { type ToGui, ToHost } from "../../../../protocol/gui-messages.ts";
import type { CoreConnection, CoreState } from "../process/connection.ts";
import { showingErrors } from "../show-error.ts";
import type { GuiActions } from "./actions.ts";

export interface SavedState {
  read(): string | undefined;
  write(state: string): unknown;
}

/** Joins one webview to the core, through a channel of its own. It never reads what passes. */
export class Bridge implements vscode.Disposable {
  private readonly listeners: vscode.Disposable;
  private channel?: { name: string; client: Client; stopListening(): void };
  private loaded = false;
  private readonly waiting: ToGui[] = [];

  constructor(
    private readonly webview: vscode.Webview,
    private readonly core: CoreConnection,
    private readonly actions: GuiActions,
    private readonly saved: SavedState,
  ) {
    this.listeners = vscode.Disposable.from(
      webview.onDidReceiveMessage(showingErrors((message) => this.receive(ToHost.parse(message)))),
      core.onDidChange((state) => this.follow(state)),
    );
  }

  /** Holds the message until the page is connected. */
  send(message: ToGui): void {
    if (this.channel) this.post(message);
    else this.waiting.push(message);
  }

  dispose(): void {
    this.listeners.dispose();
    this.closeChannel();
  }

  private receive(message: ToHost): unknown {
    switch (message.type) {
      case "rpc":
        // When the core has gone, the page hears of it through `disconnected`.
        return this.channel?.client
          .request("channel/send", { channel: this.channel.name, message: message.message })
          .catch(() => {});
      case "ready":
        this.loaded = true;
        return this.core.state ? this.follow(this.core.state) : this.core.restart();
      case "saveState":
        return this.saved.write(message.state);
      default:
        return this.actions[message.type](message as never);
    }
  }

  private follow(state: CoreState): void {
    const wasOpen = this.channel !== undefined;
    this.closeChannel();
    if (!this.loaded) return;

    if (state.type === "up") this.openChannel(state.client, state.workspaceRoots);
    else if (state.type === "down") this.post({ ...state, type: "disconnected" });
    else if (wasOpen) this.post({ type: "disconnected", reason: "Axle's core is restarting.", final: false });
  }

  private openChannel(client: Client, workspaceRoots: string[]): void {
    const name = randomUUID();
    const stopListening = client.on("channel/message", ({ channel, message }) => {
      if (channel === name) this.post({ type: "rpc", message });
    });
    this.channel = { name, client, stopListening };
    this.post({ type: "connected", workspaceRoots, state: this.saved.read() });
    for (const message of this.waiting.splice(0)) this.post(message);
  }

  private closeChannel(): void {
    this.channel?.stopListening();
    this.channel?.client.request("channel/close", { channel: this.channel.name }).catch(() => {});
    this.channel = undefined;
  }

  private post(message: ToGui): void {
    void this.webview.postMessage(message);
  }
}
