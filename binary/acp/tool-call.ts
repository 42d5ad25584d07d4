import type * as acp from "@agentclientprotocol/sdk";
import type { Client } from "../../protocol/client.ts";
import type { ToolItem } from "../../protocol/items.ts";

const KINDS: Record<string, [acp.ToolKind, verb: string]> = {
  read_file: ["read", "Read"],
  list_files: ["read", "List"],
  list_code_definition_names: ["read", "Outline"],
  write_to_file: ["edit", "Write"],
  replace_in_file: ["edit", "Edit"],
  search_files: ["search", "Search"],
  codebase_search: ["search", "Search the codebase for"],
  execute_command: ["execute", ""],
  web_fetch: ["fetch", "Fetch"],
  browser_action: ["fetch", "Browser:"],
};

const STATUSES: Record<ToolItem["status"], acp.ToolCallStatus> = {
  running: "in_progress",
  done: "completed",
  failed: "failed",
  denied: "failed",
  cancelled: "failed",
};

/** Editors draw this as Markdown, so it goes in a block that it cannot close. */
export function verbatim(text: string): acp.ToolCallContent {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return { type: "content", content: { type: "text", text: `${fence}\n${text.trimEnd()}\n${fence}` } };
}

export function toolCallOf(taskId: string, item: ToolItem): acp.ToolCall {
  const { id, name, subject, status, input, path, text, images = [] } = item;
  const [kind, verb] = (Object.hasOwn(KINDS, name) && KINDS[name]) || (["other", name] as const);
  const pictures = images.map(
    ({ mediaType, data }): acp.ToolCallContent => ({
      type: "content",
      content: { type: "image", mimeType: mediaType, data },
    }),
  );
  return {
    toolCallId: `${taskId}-${id}`,
    title: `${verb} ${subject}`.trim(),
    kind,
    status: STATUSES[status],
    rawInput: input,
    locations: path ? [{ path }] : [],
    content: [...(text ? [verbatim(text)] : []), ...pictures],
  };
}

/** With the whole texts of its change, if it made one. */
export async function finishedToolCall(
  client: Client,
  taskId: string,
  item: ToolItem,
): Promise<acp.ToolCall> {
  const call = toolCallOf(taskId, item);
  if (!item.diff || item.status !== "done") return call;

  const sides = await client.request("diff/read", { taskId, itemId: item.id }).catch(() => undefined);
  return { ...call, content: [sides ? diffOf(sides) : verbatim(item.diff.patch)] };
}

export function diffOf(sides: {
  path: string;
  before: string | null;
  after: string | null;
}): acp.ToolCallContent {
  return { type: "diff", path: sides.path, oldText: sides.before, newText: sides.after ?? "" };
}
