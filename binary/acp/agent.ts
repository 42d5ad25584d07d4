import * as acp from "@agentclientprotocol/sdk";
import { z } from "zod";
import type { Core } from "../../core/core.ts";
import { messageOf } from "../../core/errors.ts";
import { VERSION } from "../../core/version.ts";
import { joinCore } from "../start-core.ts";
import { AcpSession } from "./session.ts";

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
export function acpAgent(core: Core): acp.AgentApp {
  const sessions = new Map<string, AcpSession>();
  let files: acp.FileSystemCapabilities = {};

  const sessionOf = (sessionId: string): AcpSession => {
    const session = sessions.get(sessionId);
    if (!session) throw acp.RequestError.sessionNotFound(sessionId);
    return session;
  };

  const close = async (sessionId: string): Promise<void> => {
    await sessions.get(sessionId)?.close();
    sessions.delete(sessionId);
  };

  const open = async (editor: acp.AgentContext, opening: Opening, taskId?: string): Promise<AcpSession> => {
    if (taskId) await close(taskId);
    const roots = [opening.cwd, ...(opening.additionalDirectories ?? [])];
    const session = await AcpSession.open({
      core,
      editor,
      files,
      roots,
      servers: opening.mcpServers ?? [],
      taskId,
    });
    sessions.set(session.id, session);
    return session;
  };

  const { initialize, authenticate, session } = acp.methods.agent;
  return acp
    .agent({ name: "axle" })
    .onRequest(initialize, ({ params }) => {
      files = params.clientCapabilities?.fs ?? {};
      const agentInfo = { name: "axle", title: "Axle", version: VERSION };
      return {
        protocolVersion: acp.PROTOCOL_VERSION,
        agentInfo,
        agentCapabilities: CAPABILITIES,
        authMethods: [],
      };
    })
    .onRequest(authenticate, () => ({}))
    .onRequest(
      session.new,
      explained(async ({ client, params }) => {
        const opened = await open(client, params);
        return { sessionId: opened.id, ...(await opened.introduce()) };
      }),
    )
    .onRequest(
      session.load,
      explained(async ({ client, params }) => {
        const opened = await open(client, params, params.sessionId);
        await opened.replay();
        return opened.introduce();
      }),
    )
    .onRequest(
      session.resume,
      explained(async ({ client, params }) => (await open(client, params, params.sessionId)).introduce()),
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
        await client.request("task/delete", { taskId: params.sessionId });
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
