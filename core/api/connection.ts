import { isAbsolute, resolve } from "node:path";
import { ErrorCodes, ResponseError } from "vscode-jsonrpc";
import type { connectionMethods } from "../../protocol/methods/connection.ts";
import { PROTOCOL_VERSION } from "../../protocol/version.ts";
import { UserError } from "../errors.ts";
import { sameToken } from "../same-token.ts";
import { VERSION } from "../version.ts";
import { isFolder } from "../workspace/workspace.ts";
import type { Handlers } from "./handler.ts";

export const connectionHandlers: Handlers<typeof connectionMethods> = {
  ping: () => "pong",

  // Not async, so that a request sent right behind it finds the session open.
  initialize({ protocolVersion, client, workspaceRoots, capabilities, token }, { core, session }) {
    if (session.token !== undefined && !sameToken(token, session.token)) {
      throw new UserError(
        "unauthorized",
        'The field "token" is missing or wrong. Send the token of this core.',
      );
    }
    if (protocolVersion !== PROTOCOL_VERSION) {
      const message = `protocolVersion is ${protocolVersion}, and Axle ${VERSION} speaks ${PROTOCOL_VERSION}. Update the older side.`;
      throw new UserError("versionMismatch", message);
    }
    for (const [at, root] of workspaceRoots.entries()) {
      if (isAbsolute(root) && isFolder(root)) continue;
      const message = `workspaceRoots.${at}: "${root}" is not the absolute path of a folder on the core's machine.`;
      throw new ResponseError(ErrorCodes.InvalidParams, message);
    }

    const roots =
      workspaceRoots.length > 0 ? workspaceRoots.map((root) => resolve(root)) : core.options.workspaceRoots;
    session.client = { name: client.name, workspaceRoots: roots, host: capabilities?.host ?? [] };
    return { protocolVersion: PROTOCOL_VERSION, version: VERSION, workspaceRoots: roots };
  },
};
