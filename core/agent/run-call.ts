import type { ToolItem } from "../../protocol/items.ts";
import type { StepCheckpoints } from "../checkpoints/step-checkpoints.ts";
import { messageOf, ToolError } from "../errors.ts";
import type { Permissions } from "../permissions/permissions.ts";
import { REDACTED, redact } from "../redact.ts";
import type { ToolOutput, ToolScope } from "../tools/tool.ts";
import type { FileChange } from "../workspace/task-files.ts";
import { displayPath, resolvePath } from "../workspace/workspace.ts";
import type { CallDetails, Extension } from "./extension.ts";
import { Denied, furtherPermission } from "./further-permission.ts";
import { type ParsedCall, parseCall } from "./parse-call.ts";
import type { Prompts } from "./prompts.ts";
import type { TaskLog } from "./task-log.ts";

export interface CallScope
  extends Pick<
    ToolScope,
    "workspace" | "config" | "task" | "files" | "commands" | "indexes" | "signal" | "maxLength"
  > {
  log: TaskLog;
  prompts: Prompts;
  permissions: Permissions;
  checkpoints: StepCheckpoints;
  extensions: readonly Extension[];
  secrets: readonly string[];
}

export interface CallResult extends Omit<ToolOutput, "failed"> {
  status: Exclude<ToolItem["status"], "running">;
}

type ValidCall = Extract<ParsedCall, { type: "valid" }>;

/** The one path of every tool call. Its result never rejects: whatever goes wrong, the model is told. */
export function runCall(
  parsed: ParsedCall,
  scope: CallScope,
): { item: ToolItem; result: Promise<CallResult> } {
  const item = scope.log.start<ToolItem>({
    type: "tool",
    name: parsed.call.name,
    input: parsed.arguments,
    status: "running",
    text: "",
    ...(parsed.type === "valid" ? describe(parsed, scope) : { subject: "" }),
  });
  if (parsed.type === "invalid")
    return { item, result: Promise.resolve({ status: "failed", text: parsed.problem }) };

  const result = runExtended(parsed, item, scope).catch((error): CallResult => {
    if (scope.signal.aborted)
      return { status: "cancelled", text: "The user cancelled this call before it finished." };
    return { status: "failed", text: messageOf(error) };
  });
  return { item, result };
}

function describe(
  { tool, input, access }: ValidCall,
  { workspace }: CallScope,
): Pick<ToolItem, "subject" | "path"> {
  const path = "path" in access ? resolvePath(workspace, access.path) : undefined;
  const fallback =
    access.kind === "command"
      ? access.command
      : access.kind === "external"
        ? access.subject
        : path && displayPath(workspace, path);
  return { subject: tool.subject?.(input) ?? fallback ?? "", path };
}

async function runExtended(given: ValidCall, started: ToolItem, scope: CallScope): Promise<CallResult> {
  let [parsed, item] = [given, started];
  const details = (): CallDetails => ({ ...parsed.call, arguments: parsed.arguments, access: parsed.access });

  for (const extension of scope.extensions) {
    scope.signal.throwIfAborted();
    const answer = await extension.beforeTool?.(details());
    if (answer?.refuse !== undefined) return { status: "denied", text: answer.refuse };
    if (!answer?.arguments) continue;

    const changed = parseCall(
      { ...parsed.call, arguments: JSON.stringify(answer.arguments) },
      [parsed.tool],
      false,
    );
    if (changed.type === "invalid") return { status: "failed", text: changed.problem };
    parsed = changed;
    item = { ...item, input: changed.arguments, ...describe(changed, scope) };
    scope.log.emit({ type: "item.started", item });
  }

  const startedAt = performance.now();
  let result = await permitAndRun(parsed, item, scope).catch((error): CallResult => {
    scope.signal.throwIfAborted();
    return { status: error instanceof Denied ? "denied" : "failed", text: messageOf(error) };
  });
  if (result.status === "denied" || result.status === "cancelled") return result;

  const durationMs = performance.now() - startedAt;
  for (const extension of scope.extensions)
    result = (await extension.afterTool?.(details(), result, durationMs)) ?? result;
  return result;
}

async function permitAndRun(
  { tool, input, access }: ValidCall,
  item: ToolItem,
  scope: CallScope,
): Promise<CallResult> {
  const { log, prompts, permissions, files, signal } = scope;
  signal.throwIfAborted();

  const judge = () => permissions.judge(tool.name, access, log.view.task.mode, signal);
  const verdict = await judge();
  if (verdict.type === "deny") return { status: "denied", text: verdict.reason };

  const toolScope = { ...toolScopeFor(item, scope), sandbox: verdict.sandbox };
  const work =
    "propose" in tool
      ? await proposal(tool.propose(input, toolScope), verdict.type === "ask" && verdict.confidential)
      : { run: () => tool.run(input, toolScope) };

  if (verdict.type === "ask") {
    const { reason, rules } = verdict;
    const diff = work.change && { ...work.change.diff, patch: redact(work.change.diff.patch, scope.secrets) };
    const subject = access.kind === "command" ? access.command : item.subject;
    const callOff = scope.checkpoints.prepare(item, access, signal);
    const answer = await prompts.approve(
      { itemId: item.id, tool: tool.name, subject, reason, rules, diff },
      signal,
      work.change,
    );
    if (answer.decision === "deny") {
      callOff();
      const text = `The user denied this call.${answer.reason ? ` Their reason: ${answer.reason}` : ""}`;
      return { status: "denied", text, diff };
    }
    if (answer.decision === "always" && rules.length > 0) await permissions.remember(rules);

    if (work.change && answer.text !== undefined) work.change = await files.revise(work.change, answer.text);

    // The user may have switched to plan mode while the approval was open.
    const now = await judge();
    if (now.type === "deny") return { status: "denied", text: now.reason };
  }

  signal.throwIfAborted();
  const { failed, ...output } = await (work.change
    ? files.apply(work.change, signal, scope.checkpoints.aroundWrite(item))
    : scope.checkpoints.aroundRun(item, access, signal, work.run));
  if (failed) return { ...output, status: signal.aborted ? "cancelled" : "failed" };
  return { ...output, status: "done" };
}

/** Why an edit missed tells what the file holds. For a confidential file, that waits for the user's consent. */
async function proposal(
  proposing: Promise<FileChange>,
  confidential: boolean,
): Promise<{ change: FileChange; run?: never } | { change?: never; run(): Promise<ToolOutput> }> {
  try {
    return { change: refuseRedacted(await proposing) };
  } catch (error) {
    if (!confidential) throw error;
    return { run: () => Promise.reject(error) };
  }
}

/** The model reads a marker in place of a secret. Written back, it would destroy the real value. */
function refuseRedacted(change: FileChange): FileChange {
  if (!change.after.includes(REDACTED) || change.before?.includes(REDACTED)) return change;
  throw new ToolError(
    `${REDACTED} stands for a value that you cannot see. Edit around it; nothing was changed.`,
  );
}

function toolScopeFor(item: ToolItem, scope: CallScope): ToolScope {
  const { workspace, files, commands, signal, log, prompts, secrets } = scope;
  // A command that went to the background can report after its item has finished.
  const open = () => log.view.items.find((other): other is ToolItem => other.id === item.id);

  return {
    workspace,
    files,
    commands,
    config: scope.config,
    task: scope.task,
    permission: furtherPermission(item, scope),
    indexes: scope.indexes,
    itemId: item.id,
    signal,
    maxLength: scope.maxLength,
    progress(text) {
      if (open()) log.emit({ type: "item.delta", itemId: item.id, text: redact(text, secrets) });
    },
    update(details) {
      const current = open();
      if (current) log.emit({ type: "item.started", item: { ...current, ...details } });
    },
    ask: (question, options) => prompts.ask({ itemId: item.id, question, options }, signal),
  };
}
