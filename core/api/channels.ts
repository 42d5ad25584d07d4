import type { channelMethods } from "../../protocol/methods/channels.ts";
import { type Port, portPair } from "../../protocol/port.ts";
import type { Core } from "../core.ts";
import type { Handlers } from "./handler.ts";
import type { Session } from "./session.ts";

export const channelHandlers: Handlers<typeof channelMethods> = {
  "channel/send"({ channel, message }, { core, session }) {
    (session.channels.get(channel) ?? openChannel(channel, core, session)).send(message as object);
    return {};
  },

  "channel/close"({ channel }, { session }) {
    session.channels.get(channel)?.close();
    return {};
  },
};

function openChannel(channel: string, core: Core, session: Session): Port {
  const [near, far] = portPair();
  session.channels.set(channel, near);
  near.listen({
    message: (message) => session.notify("channel/message", { channel, message }),
    fault() {},
    end: () => session.channels.delete(channel),
  });
  void core.serve(far);
  return near;
}
