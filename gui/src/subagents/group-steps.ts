import type { Item, ToolItem } from "../../../protocol/items.ts";

/** Takes each subagent's steps out of the list. A step whose subagent is on a page not yet loaded stays in it. */
export function groupSteps(all: Item[]): { items: Item[]; steps: Map<number, ToolItem[]> } {
  const steps = new Map<number, ToolItem[]>();
  const items = all.filter((item) => {
    if (item.type !== "tool") return true;
    if (item.name === "subagent" && item.parentId === undefined) steps.set(item.id, []);
    const group = item.parentId === undefined ? undefined : steps.get(item.parentId);
    group?.push(item);
    return !group;
  });
  return { items, steps };
}
