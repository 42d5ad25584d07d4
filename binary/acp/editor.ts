import * as acp from "@agentclientprotocol/sdk";

/** The editor, as one session reaches it. */
export interface Editor {
  context: acp.AgentContext;
  sessionId: string;
  can: acp.ClientCapabilities;
}

export function tell({ context, sessionId }: Editor, update: acp.SessionUpdate): Promise<void> {
  return context.notify(acp.methods.client.session.update, { sessionId, update });
}

/** Options for a request to the user that goes away when `signal` aborts. */
export function withdrawnBy(signal: AbortSignal): acp.SendRequestOptions {
  return { cancellationSignal: signal, stopWaitingOnCancel: true };
}
