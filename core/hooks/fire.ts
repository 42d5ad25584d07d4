import type { HookEvent } from "../../protocol/hook-events.ts";
import type { Turn } from "../agent/extension.ts";
import { switchedOff } from "../config/switches.ts";
import { messageOf } from "../errors.ts";
import { hasTrust } from "../permissions/trust.ts";
import { redact } from "../redact.ts";
import { displayPath } from "../workspace/workspace.ts";
import { findHooks } from "./find-hooks.ts";
import { hookInput } from "./payloads.ts";
import { runHook } from "./run-hook.ts";

const DEFAULT_SECONDS = 30;
/** The user has asked the task to stop, and is waiting. */
const SECONDS_ON_CANCEL = 10;
const MAX_CONTEXT = 50_000;
const MAX_REASON = 2000;

export interface HookScope {
  turn: Turn;
  home: string;
  /** The workspace folders that were trusted when the turn began. */
  trusted: readonly string[];
}

/** Runs the hooks of an event in order, until one cancels. Then it returns why, in words for the user. */
export async function fire(
  { turn, home, trusted }: HookScope,
  event: HookEvent,
  data: () => object,
): Promise<string | undefined> {
  const { task, history, config, warn } = turn;
  const hooks = findHooks(home, trusted, [event]).filter(({ executable }) => executable);
  const off = hooks.length > 0 ? switchedOff(home) : undefined;
  const limit = config.config.hooks?.timeout ?? DEFAULT_SECONDS;
  const [signal, seconds] =
    event === "TaskCancel"
      ? [new AbortController().signal, Math.min(limit, SECONDS_ON_CANCEL)]
      : [turn.signal, limit];
  const safe = (text: string, length: number) => redact(text, config.secrets).slice(0, length).toWellFormed();

  for (const { path, root } of hooks.filter((hook) => !off?.has(hook.path))) {
    const named = `The hook ${displayPath(task.workspace, path)}`;
    try {
      // A command of this very turn may have rewritten it.
      if (root && !hasTrust(home, root)) {
        throw new Error(
          'did not run, as the workspace has changed since you trusted it. Review it with "axle trust"',
        );
      }
      const input = hookInput(turn, event, data());
      const output = await runHook({ path, cwd: root ?? task.workspace.root, input, seconds, signal });
      const reason = safe(output.errorMessage?.trim() ?? "", MAX_REASON);
      const context = safe(output.contextModification?.trim() ?? "", MAX_CONTEXT);

      if (context) history.add([{ type: "note", text: `The user's ${event} hook says:\n${context}` }]);
      if (output.cancel) {
        const did = event === "PreToolUse" ? "blocked this call" : "stopped the task";
        return `${named} ${did}${reason ? `: ${reason}` : "."}`;
      }
      if (reason) warn([`${named} reports: ${reason}`]);
    } catch (error) {
      if (signal.aborted) return undefined;
      const fault = `${named} ${safe(messageOf(error), MAX_REASON).replace(/\.$/, "")}.`;
      warn([fault]);
      // It may be all that stands between the model and harm.
      if (event === "PreToolUse") return `${fault} So this call was blocked.`;
    }
  }
  return undefined;
}
