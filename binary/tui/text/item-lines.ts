import type { Item, NoticeItem, ToolItem } from "../../../protocol/items.ts";
import { lookOf } from "../../../protocol/tool-looks.ts";
import { plural } from "../../terminal/amounts.ts";
import { diffLines, diffStat } from "./diff.ts";
import { bold, clip, dim, indent, type Line, shaded, spaces, span, widthOf, wrap } from "./line.ts";

interface ItemLook {
  width: number;
  /** It has started and not completed. */
  isOpen: boolean;
  /** An approval or a question of this item waits for the user. */
  isWaiting: boolean;
  isUnfolded: boolean;
}

const FOLDED_ROWS = 14;
const OUTPUT_ROWS = 5;
const UNFOLDED_ROWS = 2000;

/** Every item but a message, which is Markdown. */
export function itemLines(item: Exclude<Item, { type: "message" }>, look: ItemLook): Line[] {
  const { width, isOpen, isUnfolded } = look;
  switch (item.type) {
    case "user": {
      const attached = [
        ...(item.context ?? []).map(({ name }) => name),
        ...(item.images ?? []).map(() => "image"),
      ];
      const rows = item.text ? head(item.text, width - 2, isUnfolded ? UNFOLDED_ROWS : FOLDED_ROWS) : [];
      if (attached.length > 0) rows.push(...wrap([dim(`+ ${attached.join(", ")}`)], width - 2));
      return indent(rows, span("❯ ", { color: "accent", bold: true })).map((row) =>
        shaded(row, width, "raised"),
      );
    }
    case "reasoning": {
      const title = [span(isOpen ? "∴ Thinking" : "∴ Thought", { dim: true, italic: true })];
      if (isUnfolded) return [title, ...quoted(wrap([span(item.text.trim())], width - 4))];
      return isOpen ? [title, ...quoted(tail(item.text, width - 4, 2))] : [title];
    }
    case "tool": {
      // A subagent's steps stand under its call.
      const margin = item.parentId === undefined ? 0 : 2;
      const own = { ...look, width: width - margin };
      return indent([toolTitle(item, own), ...toolDetails(item, own)], spaces(margin));
    }
    case "notice":
      return noticeLines(item, width);
    default:
      // A newer core may send items that this client does not know.
      return [];
  }
}

export function noticeLines({ level, text }: Pick<NoticeItem, "level" | "text">, width: number): Line[] {
  const style = { info: { dim: true }, warning: { color: "yellow" }, error: { color: "red" } } as const;
  const mark = { info: "· ", warning: "! ", error: "✗ " }[level];
  return indent(wrap([span(text, style[level])], width - 2), span(mark, style[level]));
}

function outcomeOf({ status, exitCode, diff }: ToolItem, isWaiting: boolean): Line {
  if (isWaiting) return [span("waiting", { color: "yellow" })];
  if (status === "denied") return [span("denied", { color: "yellow" })];
  if (status === "cancelled") return [dim("stopped")];
  if (exitCode || status === "failed")
    return [span(exitCode ? `exit ${exitCode}` : "failed", { color: "red" })];
  return diff ? diffStat(diff) : [];
}

function toolTitle(item: ToolItem, { width, isWaiting }: ItemLook): Line {
  const marks = {
    running: span("○ ", { color: "accent" }),
    done: span("✓ ", { color: "green" }),
    failed: span("✗ ", { color: "red" }),
    denied: span("✗ ", { color: "yellow" }),
    cancelled: dim("✗ "),
  };
  const outcome = outcomeOf(item, isWaiting);
  const title = [
    marks[item.exitCode ? "failed" : item.status],
    bold(lookOf(item.name).verb),
    span(` ${item.subject}`),
  ];
  return [...clip(title, width - widthOf(outcome) - 2), spaces(2), ...outcome];
}

/** Folded, a row shows only what matters: a change, an answer, a fault, the end of a command's output. */
function toolDetails({ name, status, text, diff, input }: ToolItem, look: ItemLook): Line[] {
  const { width, isWaiting, isUnfolded } = look;
  if (isWaiting) return [];
  if (diff && (status === "done" || isUnfolded)) {
    return indent(folded(diffLines(diff, width - 2), isUnfolded ? UNFOLDED_ROWS : FOLDED_ROWS), spaces(2));
  }
  if (isUnfolded) {
    const request = typeof input.command === "string" ? `$ ${input.command}` : JSON.stringify(input);
    return quoted([request, text].flatMap((part) => (part ? head(part, width - 4, UNFOLDED_ROWS) : [])));
  }
  if (text.trim() === "" || status === "cancelled") return [];
  if (name === "execute_command" || status === "running") {
    // The title tells the exit code.
    const output = text.replace(/\[Exit code \d+\.\]$/, "");
    return output.trim() === "" ? [] : quoted(tail(output, width - 4, OUTPUT_ROWS));
  }
  return status !== "done" || name === "ask_followup_question" ? quoted(head(text, width - 4, 3)) : [];
}

function quoted(rows: Line[]): Line[] {
  const faint = rows.map((row) => row.map((each) => ({ ...each, dim: true })));
  return indent(faint, dim("  │ "), dim("  │ "));
}

function folded(rows: Line[], most: number): Line[] {
  if (rows.length <= most + 1) return rows;
  return [...rows.slice(0, most), [dim(`… ${plural(rows.length - most, "more line")}`)]];
}

/** The cost of these two depends on the rows shown, not on the length of the text. */
function head(text: string, width: number, most: number): Line[] {
  const start = text.slice(0, (most + 2) * width);
  const rows = wrap([span(start.trimEnd())], width);
  if (start.length === text.length) return folded(rows, most);
  return [...rows.slice(0, most), [dim(`… ${plural(text.length, "character")} in all`)]];
}

function tail(text: string, width: number, most: number): Line[] {
  return wrap([span(text.slice(-(most + 1) * width).trimEnd())], width).slice(-most);
}
