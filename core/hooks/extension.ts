import type { UserInput } from "../../protocol/events.ts";
import type { HookEvent } from "../../protocol/hook-events.ts";
import type { Extension, Turn } from "../agent/extension.ts";
import type { Task } from "../agent/task.ts";
import { followingEdit } from "../checkpoints/following-edit.ts";
import type { Core } from "../core.ts";
import { hasTrust } from "../permissions/trust.ts";
import { redact } from "../redact.ts";
import { findHooks } from "./find-hooks.ts";
import { fire, type HookScope } from "./fire.ts";
import { idleHooks } from "./idle-hooks.ts";
import { callData, taskData } from "./payloads.ts";

/** The open tasks whose last turn ended well. A turn of any other resumes it. */
const flowing = new WeakSet<Task>();

export function hooksExtension(turn: Turn, core: Core): Extension {
  const { home } = core.options;
  const { task, history } = turn;
  const scope = { turn, home, trusted: task.workspace.roots.filter((root) => hasTrust(home, root)) };
  turn.warn(idleHooks(home, scope.trusted));
  let hasBegun = false;
  let lastReply = "";

  async function begin(input?: UserInput): Promise<void> {
    if (hasBegun) return;
    hasBegun = true;
    const { length } = history.messages;
    if (length === 0) {
      await fireOrStop(scope, "TaskStart", () => taskData(turn, { initialTask: input?.text ?? "" }, input));
    } else if (!flowing.has(task)) {
      const previousState = {
        lastMessageTs: String(task.log.view.task.updatedAt),
        messageCount: String(length),
        conversationHistoryDeleted: String(
          history.messages.some((each) => each.role === "user" && each.summary),
        ),
      };
      await fireOrStop(scope, "TaskResume", () => ({ ...taskData(turn, {}), previousState }));
    }
  }

  return {
    ...stepHooks(scope, core),
    forSubagent: (own) => stepHooks({ ...scope, turn: own }, core),

    // With a message, it begins there, so that a hook that cancels keeps the message from the model.
    beforeTurn: () => (turn.input || task.log.view.queue.length > 0 ? undefined : begin()),

    async beforeMessage(input) {
      await begin(input);
      const attachments = input.context?.map(({ path, name }) => path ?? name) ?? [];
      await fireOrStop(scope, "UserPromptSubmit", () => ({ prompt: input.text, attachments }));
    },

    afterModel({ message }) {
      lastReply = message.parts.map((part) => (part.type === "text" ? part.text : "")).join("");
    },

    async afterTurn({ status }) {
      if (!hasBegun) return;
      if (status === "done") flowing.add(task);
      else flowing.delete(task);

      if (status === "done")
        await fire(scope, "TaskComplete", () => taskData(turn, { result: lastReply, command: "" }));
      if (status === "cancelled")
        await fire(scope, "TaskCancel", () => taskData(turn, { completionStatus: status }));
    },
  };
}

/** The events that a subagent has too. */
function stepHooks(scope: HookScope, core: Core): Extension {
  const { task, config } = scope.turn;
  return {
    async beforeTool(call) {
      const refuse = await fire(scope, "PreToolUse", () => callData(call));
      return refuse === undefined ? undefined : { refuse };
    },

    async afterTool(call, result, duration) {
      if (findHooks(scope.home, scope.trusted, ["PostToolUse"]).length === 0) return undefined;
      const durationMs = Math.round(duration);
      const data = () => ({
        ...callData(call),
        result: redact(result.text, config.secrets),
        success: result.status === "done",
        durationMs,
        executionTimeMs: durationMs,
      });
      await followingEdit(core, scope.turn, [call, result], () => fireOrStop(scope, "PostToolUse", data));
      return undefined;
    },

    beforeCompact: ({ messages, tokens }) =>
      fireOrStop(scope, "PreCompact", () => ({
        conversationLength: messages,
        estimatedTokens: tokens,
        taskId: task.id,
        ulid: task.id,
        contextSize: messages,
        compactionStrategy: "auto-condense",
        tokensIn: tokens,
      })),
  };
}

async function fireOrStop(scope: HookScope, event: HookEvent, data: () => object): Promise<void> {
  if (scope.turn.signal.aborted) return;
  const reason = await fire(scope, event, data);
  if (reason) scope.turn.stop(reason);
}
