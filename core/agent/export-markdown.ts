import { setImmediate as nextTurn } from "node:timers/promises";
import type { TaskView } from "../../protocol/events.ts";
import type { Item } from "../../protocol/items.ts";
import { codeBlock, inlineCode } from "../../protocol/markdown.ts";

const PAGE = 100;

/** Reads a page at a time, from the end, and lets other work run between pages. */
export async function exportMarkdown(
  read: (limit: number, before?: number) => TaskView,
  signal: AbortSignal,
): Promise<string> {
  const sections: string[] = [];
  let next: Item | undefined;
  for (;;) {
    const { task, items, open, hasOlder } = read(PAGE, next?.id);
    // An item that is still open comes with every page, even one that it lies before.
    const first = hasOlder ? items.findIndex(({ id }) => !open.includes(id)) : 0;
    for (const item of items.slice(first).reverse()) {
      if (item.type === "user" && next && next.type !== "user") sections.push("## Axle");
      sections.push(section(item));
      next = item;
    }
    if (!hasOlder) return `# ${[task.title || "Untitled task", ...sections.reverse()].join("\n\n")}\n`;
    await nextTurn(undefined, { signal });
  }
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
