import * as acp from "@agentclientprotocol/sdk";
import { z } from "zod";
import type { Core } from "../../core/core.ts";
import { messageOf } from "../../core/errors.ts";
import { randomId } from "../../core/random-id.ts";
import { VERSION } from "../../core/version.ts";
import { errorCodes } from "../../protocol/errors.ts";
import { joinCore } from "../start-core.ts";
import { editorFiles, SavedVersions } from "./editor-files.ts";
import { AcpSession } from "./session.ts";
import { authMethodsFor, requireModel } from "./sign-in.ts";

const INTERNAL_ERROR = -32603;

const CAPABILITIES: acp.AgentCapabilities = {
  loadSession: true,
  promptCapabilities: { image: true, embeddedContext: true },
  mcpCapabilities: { http: true, sse: true },
  sessionCapabilities: { list: {}, resume: {}, close: {}, delete: {}, additionalDirectories: {} },
};

/** From before config options took its place. Editors of that time still send it. */
const SetModel = z.object({ sessionId: z.string(), modelId: z.string() });

type Opening = Pick<acp.NewSessionRequest, "cwd" | "additionalDirectories"> & {
  mcpServers?: acp.McpServer[];
};

const isMissing = (error: unknown): boolean => (error as { code?: unknown }).code === errorCodes.notFound;

/** The SDK words any other error as "Internal error", and editors show only the message. */
function explained<Context, Value>(handler: (context: Context) => Value | Promise<Value>) {
  return async (context: Context): Promise<Value> => {
    try {
      return await handler(context);
    } catch (error) {
      throw error instanceof acp.RequestError
        ? error
        : new acp.RequestError(INTERNAL_ERROR, messageOf(error));
    }
  };
}

/** Axle as an ACP agent. Each ACP session is a task, and a client of the core like any other. */
export function acpAgent(core: Core, { savedOnly }: { savedOnly: boolean }): acp.AgentApp {
  const sessions = new Map<string, AcpSession>();
  const saved = new SavedVersions();
  let can: acp.ClientCapabilities = {};

  const sessionOf = (sessionId: string): AcpSession => {
    const session = sessions.get(sessionId);
    if (!session) throw acp.RequestError.sessionNotFound(sessionId);
    return session;
  };

  const close = async (sessionId: string): Promise<void> => {
    await sessions.get(sessionId)?.close();
    sessions.delete(sessionId);
  };

  /** Without `stored`, it is a new session. */
  const open = async (
    context: acp.AgentContext,
    opening: Opening,
    stored?: { sessionId: string; replay: boolean },
  ) => {
    const sessionId = stored?.sessionId ?? randomId();
    await close(sessionId);
    const editor = { context, sessionId, can };
    const roots = [opening.cwd, ...(opening.additionalDirectories ?? [])];
    const client = await joinCore(core, "axle acp", roots, editorFiles(editor, saved));
    const session = new AcpSession(client, editor, opening.mcpServers ?? [], saved);
    try {
      // Any other editor is told at its first prompt, as some show no error of a session that fails to open.
      if (!stored && authMethodsFor(can).length > 0) await requireModel(client);
      if (stored) await session.load(stored);
      const settings = await session.introduce();
      sessions.set(sessionId, session);
      return { sessionId, ...settings };
    } catch (error) {
      client.close();
      throw stored && isMissing(error) ? acp.RequestError.sessionNotFound(sessionId) : error;
    }
  };

  const reopen = async (
    context: acp.AgentContext,
    params: Opening & { sessionId: string },
    replay: boolean,
  ) => {
    const { sessionId: _, ...settings } = await open(context, params, {
      sessionId: params.sessionId,
      replay,
    });
    return settings;
  };

  const { initialize, authenticate, session } = acp.methods.agent;
  return acp
    .agent({ name: "axle" })
    .onRequest(initialize, ({ params }) => {
      can = params.clientCapabilities ?? {};
      if (savedOnly) can.fs = { ...can.fs, writeTextFile: false };
      const agentInfo = { name: "axle", title: "Axle", version: VERSION };
      return {
        protocolVersion: acp.PROTOCOL_VERSION,
        agentInfo,
        agentCapabilities: CAPABILITIES,
        authMethods: authMethodsFor(can),
      };
    })
    .onRequest(
      authenticate,
      explained(async () => {
        using client = await joinCore(core, "axle acp");
        await requireModel(client);
        return {};
      }),
    )
    .onRequest(
      session.new,
      explained(({ client, params }) => open(client, params)),
    )
    .onRequest(
      session.load,
      explained(({ client, params }) => reopen(client, params, true)),
    )
    .onRequest(
      session.resume,
      explained(({ client, params }) => reopen(client, params, false)),
    )
    .onRequest(
      session.list,
      explained(({ params }) => listSessions(core, params)),
    )
    .onRequest(
      session.close,
      explained(({ params }) => close(params.sessionId)),
    )
    .onRequest(
      session.delete,
      explained(async ({ params }) => {
        await close(params.sessionId);
        using client = await joinCore(core, "axle acp");
        await client.request("task/delete", { taskId: params.sessionId }).catch((error) => {
          if (!isMissing(error)) throw error;
        });
      }),
    )
    .onRequest(
      session.prompt,
      explained(({ params }) => sessionOf(params.sessionId).prompt(params.prompt)),
    )
    .onNotification(session.cancel, ({ params }) => sessions.get(params.sessionId)?.cancel())
    .onRequest(
      session.setMode,
      explained(({ params }) =>
        sessionOf(params.sessionId)
          .set("mode", params.modeId)
          .then(() => ({})),
      ),
    )
    .onRequest(
      session.setConfigOption,
      explained(({ params }) => sessionOf(params.sessionId).set(params.configId, String(params.value))),
    )
    .onRequest(
      "session/set_model",
      SetModel,
      explained(({ params }) =>
        sessionOf(params.sessionId)
          .set("model", params.modelId)
          .then(() => ({})),
      ),
    );
}

async function listSessions(
  core: Core,
  { cwd, cursor }: acp.ListSessionsRequest,
): Promise<acp.ListSessionsResponse> {
  using client = await joinCore(core, "axle acp", cwd ? [cwd] : []);
  const page = await client.request("task/list", {
    workspaceOnly: Boolean(cwd),
    cursor: cursor ?? undefined,
  });
  const sessions = page.tasks
    .filter(({ status }) => status !== "new")
    .map(({ id, title, updatedAt, workspaceRoots: [root = "", ...additionalDirectories] }) => ({
      sessionId: id,
      title,
      cwd: root,
      additionalDirectories,
      updatedAt: new Date(updatedAt).toISOString(),
    }));
  return { sessions, nextCursor: page.nextCursor };
}
