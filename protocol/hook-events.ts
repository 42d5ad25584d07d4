/** In the order in which a task meets them. */
export const HOOK_EVENTS = [
  "TaskStart",
  "TaskResume",
  "UserPromptSubmit",
  "PreToolUse",
  "PostToolUse",
  "PreCompact",
  "TaskComplete",
  "TaskCancel",
] as const;
export type HookEvent = (typeof HOOK_EVENTS)[number];
