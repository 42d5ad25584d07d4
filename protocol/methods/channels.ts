import { z } from "zod";
import { method, Nothing } from "./method.ts";

const channel = z.string().min(1).max(100).describe("Any name that is new on this connection.");

export const ChannelMessage = z.object({ channel, message: z.unknown() });

/** A channel is a second session inside a connection. With one for each GUI, a host need not read their traffic. */
export const channelMethods = {
  "channel/send": method(
    "Passes one JSON-RPC message into a channel, which opens at its first. Answers come as `channel/message`.",
    ChannelMessage.shape,
    Nothing,
  ),
  "channel/close": method("Ends a channel's session.", { channel }, Nothing),
};
