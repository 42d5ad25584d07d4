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

export function callData({ name, arguments: given }: CallDetails): object {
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
