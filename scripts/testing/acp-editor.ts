import { readFileSync } from "node:fs";
import { Readable, Writable } from "node:stream";
import * as acp from "@agentclientprotocol/sdk";
import type { Setting } from "./axle.ts";

export const calls = acp.methods.agent;
const callbacks = acp.methods.client;

interface Options {
  /** Gives the id of the option to choose. */
  choose?(request: acp.RequestPermissionRequest, signal: AbortSignal): string | Promise<string>;
  fillIn?(request: acp.CreateElicitationRequest): acp.CreateElicitationResponse;
  /** With these, it offers its files as an editor does. */
  buffers?: Record<string, string>;
  onWrite?(path: string, content: string): void;
  can?: acp.ClientCapabilities;
  flags?: string[];
}

/** The ACP SDK's own client, on the built executable. */
export async function openEditor({ start, workspace }: Setting, options: Options = {}) {
  const { choose = () => "allow", fillIn, buffers, onWrite, can, flags = [] } = options;
  const { child, exited } = start(["acp", ...flags]);
  const updates: acp.SessionUpdate[] = [];
  const asked: acp.RequestPermissionRequest[] = [];
  const { agent } = acp
    .client({ name: "test" })
    .onNotification(callbacks.session.update, ({ params }) => void updates.push(params.update))
    .onRequest(callbacks.session.requestPermission, async ({ params, signal }) => {
      asked.push(params);
      return { outcome: { outcome: "selected", optionId: await choose(params, signal) } };
    })
    .onRequest(callbacks.elicitation.create, ({ params }) => fillIn?.(params) ?? { action: "decline" })
    .onRequest(callbacks.fs.readTextFile, ({ params: { path } }) => ({
      content: buffers?.[path] ?? readFileSync(path, "utf8"),
    }))
    .onRequest(callbacks.fs.writeTextFile, ({ params: { path, content } }) => {
      Object.assign(buffers ?? {}, { [path]: content });
      onWrite?.(path, content);
    })
    .connect(acp.ndJsonStream(Writable.toWeb(child.stdin), Readable.toWeb(child.stdout) as never));

  const fs = { readTextFile: Boolean(buffers), writeTextFile: Boolean(buffers) };
  const clientCapabilities = { fs, ...(fillIn && { elicitation: { form: {} } }), ...can };
  const hello = await agent.request(calls.initialize, { protocolVersion: 1, clientCapabilities });
  const of = (kind: string) => updates.filter(({ sessionUpdate }) => sessionUpdate === kind);

  return {
    agent,
    hello,
    asked,
    child,
    exited,
    of,
    said: (kind = "agent_message_chunk") =>
      (of(kind) as acp.ContentChunk[]).map(({ content }) => ("text" in content ? content.text : "")).join(""),
    async open(mcpServers: acp.McpServer[] = []) {
      const session = await agent.request(calls.session.new, { cwd: workspace, mcpServers });
      const { sessionId } = session;
      const prompt = async (text: string, ...more: acp.ContentBlock[]) =>
        (await agent.request(calls.session.prompt, { sessionId, prompt: [{ type: "text", text }, ...more] }))
          .stopReason;
      return { ...session, prompt };
    },
  };
}
