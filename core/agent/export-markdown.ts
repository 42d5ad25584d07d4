import type { TaskView } from "../../protocol/events.ts";
import type { Item } from "../../protocol/items.ts";
import { codeBlock, inlineCode } from "../../protocol/markdown.ts";

export function exportMarkdown({ task, items }: TaskView): string {
  const sections = items.map((item, at) => {
    const opensAnswer = item.type !== "user" && items[at - 1]?.type === "user";
    return (opensAnswer ? "## Axle\n\n" : "") + section(item);
  });
  return `${[`# ${task.title || "Untitled task"}`, ...sections].join("\n\n")}\n`;
}

function section(item: Item): string {
  switch (item.type) {
    case "user": {
      const attached = [
        ...(item.context ?? []).map(({ name }) => inlineCode(name)),
        ...(item.images ?? []).map(() => "an image"),
      ];
      return `## You\n\n${item.text}${attached.length > 0 ? `\n\nAttached: ${attached.join(", ")}` : ""}`;
    }
    case "message":
      return item.text.trim();
    case "reasoning":
      return quote(`*Reasoning*\n\n${item.text.trim()}`);
    case "notice":
      return quote(`**${item.level}:** ${item.text}`);
    case "tool": {
      const heading = [
        `**${item.name}**`,
        item.subject && inlineCode(item.subject),
        item.status !== "done" && `(${item.status})`,
      ];
      const body =
        item.diff && item.status === "done" ? codeBlock(item.diff.patch, "diff") : codeBlock(item.text);
      return `${heading.filter(Boolean).join(" ")}\n\n${body}`;
    }
  }
}

function quote(text: string): string {
  return `> ${text.replace(/\r\n?|\n/g, "\n> ")}`;
}
