import * as acp from "@agentclientprotocol/sdk";
import type { Client } from "../../protocol/client.ts";
import type { Approval, TaskView } from "../../protocol/events.ts";
import { diffOf, toolCallOf, verbatim } from "./tool-call.ts";

/** The editor, as one session reaches it. */
export interface Editor {
  context: acp.AgentContext;
  sessionId: string;
}

/** The chosen option's id, or nothing when the editor cancelled or failed. */
async function choose(
  { context, sessionId }: Editor,
  toolCall: acp.ToolCallUpdate,
  options: acp.PermissionOption[],
): Promise<string | undefined> {
  const asked = context.request(acp.methods.client.session.requestPermission, {
    sessionId,
    toolCall,
    options,
  });
  const outcome = (await asked.catch(() => undefined))?.outcome;
  return outcome?.outcome === "selected" ? outcome.optionId : undefined;
}

export async function askApproval(
  client: Client,
  editor: Editor,
  approval: Approval,
  view: TaskView,
): Promise<void> {
  const { approvalId, itemId, subject, reason, rules, diff } = approval;
  const taskId = view.task.id;
  const item = view.items.findLast(({ id }) => id === itemId);
  const sides =
    diff && (await client.request("approval/read", { taskId, approvalId }).catch(() => undefined));

  const toolCall: acp.ToolCallUpdate = {
    ...(item?.type === "tool"
      ? toolCallOf(taskId, item)
      : { toolCallId: `${taskId}-${itemId}`, title: subject }),
    status: "pending",
    content: diff && sides ? [diffOf({ ...sides, path: diff.path })] : [verbatim(`${subject}\n\n${reason}`)],
  };
  const always: acp.PermissionOption = {
    optionId: "always",
    kind: "allow_always",
    name: `Always allow ${rules.join(", ")}`,
  };
  const chosen = await choose(editor, toolCall, [
    { optionId: "allow", kind: "allow_once", name: "Allow" },
    ...(rules.length > 0 ? [always] : []),
    { optionId: "deny", kind: "reject_once", name: "Deny" },
  ]);

  const decision = chosen === "allow" || chosen === "always" ? chosen : "deny";
  // The session may have been closed while the editor was asking.
  await client.request("approval/answer", { taskId, approvalId, decision }).catch(() => {});
}

export async function askTrust(client: Client, editor: Editor): Promise<void> {
  const { status, root, wants, fingerprint } = await client.request("trust/read", {});
  if (status !== "undecided") return;

  const toolCall: acp.ToolCall = {
    toolCallId: `trust-${fingerprint}`,
    title: `Trust what ${root} wants to run?`,
    kind: "other",
    content: wants.map(({ path, purpose, text }) => verbatim(`${path}: ${purpose}\n\n${text}`)),
  };
  const chosen = await choose(editor, toolCall, [
    { optionId: "trust", kind: "allow_always", name: "Trust this workspace" },
    { optionId: "decline", kind: "reject_once", name: "Go on without it" },
  ]);
  if (chosen) await client.request("trust/answer", { trusted: chosen === "trust", fingerprint });

  const { toolCallId } = toolCall;
  await editor.context.notify(acp.methods.client.session.update, {
    sessionId: editor.sessionId,
    update: {
      sessionUpdate: "tool_call_update",
      toolCallId,
      status: chosen === "trust" ? "completed" : "failed",
    },
  });
}
