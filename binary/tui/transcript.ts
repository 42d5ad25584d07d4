import type { TaskView } from "../../protocol/events.ts";
import type { Item } from "../../protocol/items.ts";
import { createHighlight, type Highlight } from "./text/highlight.ts";
import { itemLines } from "./text/item-lines.ts";
import { indent, type Line, spaces } from "./text/line.ts";
import { markdownLines, type Settled } from "./text/markdown.ts";

interface Laid {
  item: Item;
  /** All else that its lines depend on. */
  key: string;
  lines: Line[];
  settled?: Settled;
}

/** A row of an item, by the item's place in the view. */
interface Place {
  index: number;
  row: number;
}

const MAX_LAID_ITEMS = 500;

const isQuiet = (item?: Item): boolean => item?.type === "tool" || item?.type === "reasoning";

/** The conversation as rows. Only the items in sight are laid out, so its length costs nothing. */
export class Transcript {
  private readonly laid = new Map<number, Laid>();
  private readonly highlight: Highlight;
  /** The items whose folding is the opposite of `isUnfolded`. */
  private readonly toggled = new Set<number>();
  private isUnfolded = false;
  /** The first row in sight. Without one, the end is followed. */
  private top?: { id: number; row: number };
  private pendingScroll = 0;
  private idsByRow: number[] = [];
  /** Whether the first item that is loaded was in sight in the last frame. */
  showsStart = false;

  constructor(redraw: () => void) {
    this.highlight = createHighlight(() => {
      this.laid.clear();
      redraw();
    });
  }

  get isFollowing(): boolean {
    return this.top === undefined;
  }

  scroll(rows: number): void {
    this.pendingScroll += rows;
  }

  follow(): void {
    this.top = undefined;
    this.pendingScroll = 0;
  }

  /** For another task, whose ids mean other items. */
  reset(): void {
    this.follow();
    this.laid.clear();
    this.toggled.clear();
  }

  toggleAll(): void {
    this.isUnfolded = !this.isUnfolded;
    this.toggled.clear();
  }

  toggleAt(row: number): void {
    const id = this.idsByRow[row];
    if (id !== undefined && !this.toggled.delete(id)) this.toggled.add(id);
  }

  rows(view: TaskView, width: number, height: number): Line[] {
    const { items } = view;
    const linesAt = (index: number): Line[] => this.linesOf(view, index, width);
    const move = ({ index, row }: Place, by: number): Place => {
      for (row += by; row < 0 && index > 0; ) row += linesAt(--index).length;
      while (index < items.length && row >= linesAt(index).length) row -= linesAt(index++).length;
      return { index, row: Math.max(0, row) };
    };

    const last = move({ index: items.length, row: 0 }, -height);
    const kept = this.top && items.findIndex(({ id }) => id >= (this.top?.id ?? 0));
    const from = kept === undefined || kept < 0 ? last : { index: kept, row: this.top?.row ?? 0 };
    const wanted = move(from, this.pendingScroll);
    const isAtEnd = (wanted.index - last.index || wanted.row - last.row) >= 0;
    const start = isAtEnd ? last : wanted;
    this.top = isAtEnd ? undefined : { id: items[start.index]?.id ?? 0, row: start.row };
    this.pendingScroll = 0;
    this.showsStart = start.index === 0;

    const rows: Line[] = [];
    this.idsByRow = [];
    for (let { index, row } = start; index < items.length && rows.length < height; index++, row = 0) {
      for (const line of linesAt(index).slice(row, row + height - rows.length)) {
        rows.push(line);
        this.idsByRow.push(items[index]?.id ?? 0);
      }
    }
    return rows;
  }

  private linesOf({ items, open, approvals, questions }: TaskView, index: number, width: number): Line[] {
    const item = items[index] as Item;
    const look = {
      width,
      isOpen: open.includes(item.id),
      isWaiting: [...approvals, ...questions].some(({ itemId }) => itemId === item.id),
      isUnfolded: this.isUnfolded !== this.toggled.has(item.id),
    };
    const hasGap = !(isQuiet(item) && isQuiet(items[index - 1]));
    const key = [...Object.values(look), hasGap].join();
    const known = this.laid.get(item.id);
    if (known?.item === item && known.key === key) return known.lines;

    const laid: Laid = { item, key, lines: [] };
    if (item.type === "message") {
      const earlier = known?.key === key ? known.settled : undefined;
      const { lines, settled } = markdownLines(item.text, width - 2, this.highlight, earlier);
      Object.assign(laid, { lines: indent(lines, spaces(2)), settled });
    } else {
      laid.lines = itemLines(item, look);
    }
    if (hasGap && laid.lines.length > 0) laid.lines.unshift([]);

    if (this.laid.size >= MAX_LAID_ITEMS) this.laid.clear();
    this.laid.set(item.id, laid);
    return laid.lines;
  }
}
