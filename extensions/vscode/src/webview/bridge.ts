import { randomUUID } from "node:crypto";
import type * as vscode from "vscode";
import type { Client } from "../../../../protocol/client.ts";
import { type ToGui, ToHost } from "../../../../protocol/gui-messages.ts";
import type { CoreConnection, CoreState } from "../process/connection.ts";
import { showingErrors } from "../show-error.ts";

type Action = Exclude<ToHost, { type: "rpc" | "ready" | "saveState" }>;
export type GuiActions = { [Each in Action as Each["type"]]: (message: Each) => unknown };

/** Where the GUI can be shown. It outlives its webviews. */
export interface Place {
  id: string;
  saved: vscode.Memento;
  /** Set while a page there is connected. Until then, messages go to `waiting`. */
  post?(message: ToGui): void;
  waiting: ToGui[];
}

/** Joins one webview to the core, through a channel of its own. It never reads what passes. Returns its end. */
export function bridge(webview: vscode.Webview, place: Place, core: CoreConnection, actions: GuiActions) {
  const post = (message: ToGui): void => void webview.postMessage(message);
  let open: { channel: string; client: Client; stopListening(): void } | undefined;
  let isLoaded = false;

  function receive(message: ToHost): unknown {
    switch (message.type) {
      case "rpc":
        // When the core has gone, the page hears of it through `disconnected`.
        return open?.client.request("channel/send", { ...message, channel: open.channel }).catch(() => {});
      case "ready":
        isLoaded = true;
        return core.state ? follow(core.state) : core.restart();
      case "saveState":
        return place.saved.update(place.id, message.state);
      default:
        return actions[message.type](message as never);
    }
  }

  function follow(state: CoreState): void {
    const wasOpen = open !== undefined;
    closeChannel();
    if (!isLoaded) return;

    if (state.type === "up") openChannel(state.client, state.workspaceRoots);
    else if (state.type === "down") post({ ...state, type: "disconnected" });
    else if (wasOpen) post({ type: "disconnected", reason: "Axle's core is restarting.", final: false });
  }

  function openChannel(client: Client, workspaceRoots: string[]): void {
    const own = randomUUID();
    const stopListening = client.on("channel/message", ({ channel, message }) => {
      if (channel === own) post({ type: "rpc", message });
    });
    open = { channel: own, client, stopListening };
    post({ type: "connected", workspaceRoots, state: place.saved.get(place.id) });
    place.post = post;
    for (const message of place.waiting.splice(0)) post(message);
  }

  function closeChannel(): void {
    open?.stopListening();
    open?.client.request("channel/close", { channel: open.channel }).catch(() => {});
    open = undefined;
    if (place.post === post) place.post = undefined;
  }

  webview.onDidReceiveMessage(showingErrors((message) => receive(ToHost.parse(message))));
  const following = core.onDidChange(follow);
  return () => {
    following.dispose();
    closeChannel();
  };
}
