import { z } from "zod";
import { DEBUG_PORT } from "../../protocol/debugging.ts";
import { ToGui, ToHost } from "../../protocol/gui-messages.ts";
import type { HostMethodName, MethodName, NotificationName } from "../../protocol/methods.ts";
import { kotlinTypes, pascalCase } from "./kotlin-types.ts";
import type { ProtocolSchema, Row } from "./protocol-schema.ts";

// Only what the bridge itself uses. The GUI's traffic passes through it untyped.
const METHODS: (MethodName | HostMethodName)[] = [
  "initialize",
  "ping",
  "channel/send",
  "channel/close",
  "file/saved",
  "task/read",
  "task/subscribe",
  "task/unsubscribe",
  "approval/read",
  "approval/revise",
  "diff/read",
  "code/apply",
  "review/read",
  "review/file",
  "review/keep",
  "review/revert",
  "command/watch",
  "command/stop",
  "command/write",
  "completion/inline",
  "completion/accepted",
  "completion/status",
  "completion/configure",
  "completion/rates",
  "inlineEdit/start",
  "inlineEdit/sync",
  "inlineEdit/close",
  "host/readUnsaved",
  "host/replaceText",
  "host/openFiles",
  "host/selection",
  "host/diagnostics",
  "host/terminalText",
  "host/getSecret",
  "host/setSecret",
];
const NOTIFICATIONS: NotificationName[] = [
  "channel/message",
  "task/event",
  "command/output",
  "config/changed",
  "completion/statusChanged",
  "inlineEdit/changed",
];

/** The messages of the JetBrains bridge, as Kotlin. */
export function kotlinProtocol(schema: ProtocolSchema): string {
  const gui = z.toJSONSchema(z.object({ ToHost, ToGui }), { io: "input" });
  const types = kotlinTypes({ ...schema.$defs, ...gui.$defs });
  const rows = { ...schema.methods, ...schema.hostMethods, ...schema.notifications };

  function entry(name: string): string {
    const { params, result } = rows[name] as Row;
    const title = pascalCase(name);
    const sides = [types.typeOf(params, `${title}Params`)];
    if (result) sides.push(types.typeOf(result, `${title}Result`));

    const serializers = sides.map((side) => `serializer<${side}>()`).join(", ");
    const property = title.charAt(0).toLowerCase() + title.slice(1);
    return `    val ${property} = ${result ? "Method" : "Notification"}("${name}", ${serializers})`;
  }

  const [methods, notifications] = [METHODS, NOTIFICATIONS].map((names) => names.map(entry).join("\n"));
  types.sealed("ToHost");
  types.sealed("ToGui");

  return `// Made from protocol/ by "npm run generate". Do not edit.
package axle.protocol

import kotlinx.serialization.KSerializer
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable
import kotlinx.serialization.json.JsonElement
import kotlinx.serialization.json.JsonObject
import kotlinx.serialization.serializer

const val PROTOCOL_VERSION = ${schema.protocolVersion}L
const val DEBUG_PORT = ${DEBUG_PORT}

class Method<P, R>(val name: String, val params: KSerializer<P>, val result: KSerializer<R>)

class Notification<P>(val name: String, val params: KSerializer<P>)

object Methods {
${methods}
}

object Notifications {
${notifications}
}

@Serializable
data object Empty

${types.declarations().join("\n\n")}
`;
}
