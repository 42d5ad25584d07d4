import type { TaskView } from "../../protocol/events.ts";
import type { Item } from "../../protocol/items.ts";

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
        ...(item.context ?? []).map(({ name }) => code(name)),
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
        item.subject && code(item.subject),
        item.status !== "done" && `(${item.status})`,
      ];
      const body = item.diff && item.status === "done" ? fence(item.diff.patch, "diff") : fence(item.text);
      return `${heading.filter(Boolean).join(" ")}\n\n${body}`;
    }
  }
}

function quote(text: string): string {
  return text.replace(/^/gm, "> ");
}

/** More backticks than any run in the text, so that the text cannot close its own block. */
function ticks(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return "`".repeat(Math.max(least, longest + 1));
}

function code(text: string): string {
  const padding = text.includes("`") ? " " : "";
  return [ticks(text, 1), text.replace(/\s*\n\s*/g, " "), ticks(text, 1)].join(padding);
}

function fence(text: string, language = ""): string {
  return `${ticks(text, 3)}${language}\n${text.trimEnd()}\n${ticks(text, 3)}`;
}
