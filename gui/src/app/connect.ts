import { createClient } from "../../../protocol/client.ts";
import { messageOf } from "../../../protocol/errors.ts";
import type { ToGui } from "../../../protocol/gui-messages.ts";
import { type Port, portPair } from "../../../protocol/port.ts";
import { PROTOCOL_VERSION } from "../../../protocol/version.ts";
import { addContext } from "../composer/attachments.ts";
import { appendToDraft, sendMessage } from "../composer/send.ts";
import type { App } from "./app.ts";
import { keepState } from "./kept-state.ts";
import { EMPTY_DRAFT } from "./state.ts";

type Message<Type> = Extract<ToGui, { type: Type }>;

/** Acts on all that the host says, for as long as the page lives. */
export function connect(app: App): void {
  const { host } = app;
  const restore = keepState(app);
  let channel: Port | undefined;
  /** An editor may send a command right behind `connected`. It waits for the session. */
  let session = Promise.withResolvers<void>();

  async function open({ workspaceRoots, state }: Message<"connected">): Promise<void> {
    channel?.close();
    const [near, far] = portPair();
    channel = far;
    far.listen({ message: (message) => host.post({ type: "rpc", message }), fault() {}, end() {} });

    const client = createClient(near);
    try {
      const { workspaceRoots: roots } = await client.request("initialize", {
        protocolVersion: PROTOCOL_VERSION,
        client: { name: "gui" },
        workspaceRoots,
      });
      if (channel !== far) return;
      app.update({
        ...restore(state, roots[0] ?? ""),
        client,
        workspaceRoots: roots,
        lost: undefined,
        error: undefined,
      });
      session.resolve();
    } catch (error) {
      if (channel === far) app.update({ lost: { reason: messageOf(error), final: true } });
    }
  }

  function close({ reason, final }: Message<"disconnected">): void {
    if (app.state.get().client && !app.state.get().lost) session = Promise.withResolvers();
    channel?.close();
    channel = undefined;
    app.update({ lost: { reason, final } });
  }

  function compose({ text = "", context = [], send }: Message<"compose">): void {
    if (send) {
      app.update({ screen: "chat" });
      void sendMessage(app, { ...EMPTY_DRAFT, text, context });
    } else {
      appendToDraft(app, { ...EMPTY_DRAFT, text });
      addContext(app, context);
      app.show("chat");
    }
  }

  host.listen((message) => {
    switch (message.type) {
      case "rpc":
        return channel?.send(message.message as object);
      case "connected":
        return void open(message);
      case "disconnected":
        return close(message);
      case "navigate":
        return void session.promise.then(() =>
          message.to === "newTask" ? app.openTask() : app.show(message.to),
        );
      case "compose":
        return void session.promise.then(() => compose(message));
    }
  });
  host.post({ type: "ready" });
}
