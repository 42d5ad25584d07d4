import type * as acp from "@agentclientprotocol/sdk";
import type { Client } from "../../protocol/client.ts";
import type { ToolItem } from "../../protocol/items.ts";
import { codeBlock } from "../../protocol/markdown.ts";
import { lookOf, type ToolLook } from "../../protocol/tool-looks.ts";

const KINDS: Partial<Record<ToolLook["kind"], acp.ToolKind>> = {
  read: "read",
  list: "read",
  edit: "edit",
  search: "search",
  execute: "execute",
  fetch: "fetch",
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
  return { type: "content", content: { type: "text", text: codeBlock(text) } };
}

export function toolCallOf(taskId: string, item: ToolItem): acp.ToolCall {
  const { id, name, subject, status, input, path, text, images = [] } = item;
  const { kind, verb } = lookOf(name);
  const pictures = images.map(
    ({ mediaType, data }): acp.ToolCallContent => ({
      type: "content",
      content: { type: "image", mimeType: mediaType, data },
    }),
  );
  return {
    toolCallId: `${taskId}-${id}`,
    // Editors show the title of a command as the command.
    title: (name === "execute_command" && subject) || `${verb} ${subject}`.trim(),
    kind: KINDS[kind] ?? "other",
    status: item.exitCode ? "failed" : STATUSES[status],
    rawInput: input,
    // An editor opens a location as a file, and a search or a listing names a folder.
    locations: path && (kind === "read" || kind === "edit") ? [{ path }] : [],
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
