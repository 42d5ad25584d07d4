import * as acp from "@agentclientprotocol/sdk";
import type { Client } from "../../protocol/client.ts";
import type { Approval, Decision, TaskView } from "../../protocol/events.ts";
import { type Editor, tell, withdrawnBy } from "./editor.ts";
import { diffOf, toolCallOf, verbatim } from "./tool-call.ts";

/** The chosen option's id, or nothing when the editor cancelled or failed. */
async function choose(
  { context, sessionId }: Editor,
  toolCall: acp.ToolCallUpdate,
  options: acp.PermissionOption[],
  signal: AbortSignal,
): Promise<string | undefined> {
  if (signal.aborted) return undefined;
  const { requestPermission } = acp.methods.client.session;
  const asked = context.request(requestPermission, { sessionId, toolCall, options }, withdrawnBy(signal));
  const outcome = (await asked.catch(() => undefined))?.outcome;
  return outcome?.outcome === "selected" ? outcome.optionId : undefined;
}

/** Gives nothing when the user did not choose. */
export async function askApproval(
  client: Client,
  editor: Editor,
  approval: Approval,
  view: TaskView,
  signal: AbortSignal,
): Promise<Decision | undefined> {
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
    content:
      diff && sides
        ? [diffOf({ ...sides, path: diff.path })]
        : [verbatim([subject, diff?.patch, reason].filter(Boolean).join("\n\n"))],
  };
  const always: acp.PermissionOption = {
    optionId: "always",
    kind: "allow_always",
    name: `Always allow ${rules.join(", ")}`,
  };
  const options: acp.PermissionOption[] = [
    { optionId: "allow", kind: "allow_once", name: "Allow" },
    ...(rules.length > 0 ? [always] : []),
    { optionId: "deny", kind: "reject_once", name: "Deny" },
  ];

  const chosen = await choose(editor, toolCall, options, signal);
  return chosen === "allow" || chosen === "always" || chosen === "deny" ? chosen : undefined;
}

/** Says whether the workspace has become trusted. */
export async function askTrust(client: Client, editor: Editor, signal: AbortSignal): Promise<boolean> {
  const { status, root, wants, fingerprint } = await client.request("trust/read", {});
  if (status !== "undecided") return false;

  const toolCall: acp.ToolCall = {
    toolCallId: `trust-${crypto.randomUUID()}`,
    title: `Trust what ${root} wants to run?`,
    kind: "other",
    status: "pending",
    content: wants.map(({ path, purpose, text }) => verbatim(`${path}: ${purpose}\n\n${text}`)),
  };
  await tell(editor, { sessionUpdate: "tool_call", ...toolCall });
  const options: acp.PermissionOption[] = [
    { optionId: "trust", kind: "allow_always", name: "Trust this workspace" },
    { optionId: "decline", kind: "reject_once", name: "Go on without it" },
  ];
  const chosen = await choose(editor, toolCall, options, signal);
  const trusted = chosen === "trust";
  if (chosen) await client.request("trust/answer", { trusted, fingerprint });

  const outcome = trusted ? "completed" : "failed";
  await tell(editor, { sessionUpdate: "tool_call_update", toolCallId: toolCall.toolCallId, status: outcome });
  return trusted;
}
