import type { Event } from "../../protocol/events.ts";
import type { ToolItem } from "../../protocol/items.ts";
import { oneLine, plainText, print, report } from "./print.ts";

const NOTICE_STYLES = { info: "dim", warning: "yellow", error: "red" } as const;

/**
 * Shows a turn as plain lines. In a terminal the model's words stream. In a pipe they are held back until it is
 * known whether they are the answer, which goes to standard output, or a remark on the way to it.
 */
export function turnPrinter(): (event: Event) => void {
  const live = process.stdout.isTTY;
  const width = (process.stderr.columns || 160) - 4;
  const streaming = new Set<number>();
  const announced = new Set<number>();
  let held: string[] = [];
  let midLine = false;

  const stream = (text: string): void => {
    process.stdout.write(plainText(text));
    if (text !== "") midLine = !text.endsWith("\n");
  };
  const endLine = (): void => {
    if (midLine) process.stdout.write("\n");
    midLine = false;
  };

  const announce = (tool: ToolItem): void => {
    if (announced.has(tool.id)) return;
    announced.add(tool.id);
    for (const remark of held) report(remark);
    held = [];
    report(
      `${tool.parentId === undefined ? "•" : "  ◦"} ${oneLine(`${tool.name} ${tool.subject}`, width)}`,
      "dim",
    );
  };

  const finish = ({ id, status, text, diff, exitCode }: ToolItem): void => {
    announced.delete(id);
    if (exitCode) report(`  exit code ${exitCode}`, "yellow");
    else if (status !== "done") report(`  ${status}: ${oneLine(text, width - 10)}`, "yellow");
    else if (diff) report(`  +${diff.added} -${diff.removed}`, "green");
  };

  return (event) => {
    if (event.type === "item.delta") {
      if (streaming.has(event.itemId)) stream(event.text);
      return;
    }
    endLine();

    if (event.type === "item.started") {
      if (event.item.type === "message" && live && !streaming.has(event.item.id)) {
        streaming.add(event.item.id);
        // A command's own reply is whole from the start.
        stream(event.item.text);
      }
      if (event.item.type === "tool") announce(event.item);
    } else if (event.type === "item.completed") {
      const { item } = event;
      if (item.type === "message" && !streaming.delete(item.id)) held.push(item.text.trim());
      if (item.type === "notice") report(item.text, NOTICE_STYLES[item.level]);
      if (item.type === "tool") finish(item);
    } else if (event.type === "turn.completed" && held.length > 0) {
      print(held.join("\n\n"));
    }
  };
}
