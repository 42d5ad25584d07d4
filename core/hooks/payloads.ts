import { userInfo } from "node:os";
import type { UserInput } from "../../protocol/events.ts";
import type { HookEvent } from "../../protocol/hook-events.ts";
import type { CallDetails, Turn } from "../agent/extension.ts";
import { VERSION } from "../version.ts";

// Cline's docs and its code name several fields differently. Hooks exist for both, so both are sent.

export function hookInput({ task, config }: Turn, event: HookEvent, data: object): object {
  const name = task.log.view.turn?.model;
  const entry = config.config.models.find((model) => model.name === name);
  return {
    taskId: task.id,
    hookName: event,
    clineVersion: VERSION,
    timestamp: String(Date.now()),
    workspaceRoots: task.workspace.roots,
    userId: userName(),
    model: { provider: entry?.provider ?? "unknown", slug: entry?.model ?? name ?? "unknown" },
    [event.charAt(0).toLowerCase() + event.slice(1)]: data,
  };
}

export function taskData(
  { task, history }: Turn,
  metadata: Record<string, string>,
  input?: UserInput,
): object {
  const first = history.messages.find((message) => message.role === "user")?.requests?.[0];
  return {
    task: first ?? input?.text ?? task.log.view.task.title,
    taskMetadata: { taskId: task.id, ulid: task.id, ...metadata },
  };
}

/** A hook that vets `use_mcp_tool` must also see the MCP tools that the model calls by their own names. */
function asHooksKnowIt({ name, arguments: given, access }: CallDetails): [string, Record<string, unknown>] {
  if (access.kind !== "external" || access.ruleNames?.[0] !== "use_mcp_tool" || name === "use_mcp_tool")
    return [name, given];
  const at = access.subject.lastIndexOf("/");
  return [
    "use_mcp_tool",
    { server_name: access.subject.slice(0, at), tool_name: access.subject.slice(at + 1), arguments: given },
  ];
}

export function callData(call: CallDetails): object {
  const [name, given] = asHooksKnowIt(call);
  const parameters = Object.fromEntries(
    Object.entries(given).map(([key, value]) => [
      key,
      typeof value === "string" ? value : JSON.stringify(value),
    ]),
  );
  // A hook that vets an edit looks for it in `diff`.
  if (name === "replace_in_file" && Array.isArray(given.edits)) {
    parameters.diff ??= given.edits
      .map((edit) => `------- SEARCH\n${edit?.search}\n=======\n${edit?.replace}\n+++++++ REPLACE`)
      .join("\n");
  }
  return { tool: name, toolName: name, parameters };
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return "unknown";
  }
}
