import { Brain, ChevronRight } from "lucide-react";
import { memo } from "react";
import type { Item } from "../../../protocol/items.ts";
import { messageActions } from "../app/slots.ts";
import { Boundary } from "../components/boundary.tsx";
import { CopyButton } from "../components/copy-button.tsx";
import { Icon, Spinner } from "../components/icon.tsx";
import { Notice } from "../components/notice.tsx";
import { Scroller } from "../components/scroller.tsx";
import { Slot } from "../components/slot.tsx";
import { Chips } from "../composer/chips.tsx";
import { Markdown } from "../markdown/markdown.tsx";
import { ToolRow } from "./tool-row.tsx";
import { useUnfolded } from "./unfolded.ts";

export interface RowProps<Type extends Item["type"] = Item["type"]> {
  taskId: string;
  item: Extract<Item, { type: Type }>;
  /** It has started and not completed. */
  isOpen: boolean;
  /** An approval or a question of this item waits for the user. */
  isWaiting: boolean;
}

export const ItemRow = memo(function ItemRow(props: RowProps) {
  return (
    <div className={`item item-${props.item.type}`}>
      <Boundary>
        <Content {...props} />
      </Boundary>
    </div>
  );
});

function Content({ item, ...rest }: RowProps) {
  switch (item.type) {
    case "user":
      return <UserMessage item={item} {...rest} />;
    case "message":
      return (
        <article aria-label="Axle">
          <Markdown text={item.text} isStreaming={rest.isOpen} />
          {!rest.isOpen && (
            <div className="item-actions row">
              <CopyButton text={item.text} label="Copy message" />
            </div>
          )}
        </article>
      );
    case "reasoning":
      return <Reasoning item={item} {...rest} />;
    case "tool":
      return <ToolRow item={item} {...rest} />;
    case "notice":
      return <Notice level={item.level}>{item.text}</Notice>;
    default:
      // A newer core may send items that this page does not know.
      return null;
  }
}

function UserMessage({ taskId, item }: RowProps<"user">) {
  const isLong = item.text.length > 400 || item.text.split("\n", 10).length > 9;
  const text = <p dir="auto">{item.text}</p>;
  return (
    <article className="user-message stack" aria-label="You">
      <Chips context={item.context} images={item.images} />
      {item.text && (isLong ? <Scroller label="Your text">{text}</Scroller> : text)}
      <div className="item-actions row">
        <Slot of={messageActions} props={{ taskId, item }} />
        <CopyButton text={item.text} label="Copy message" />
      </div>
    </article>
  );
}

function Reasoning({ item, isOpen }: RowProps<"reasoning">) {
  const [isUnfolded, toggle] = useUnfolded(item.id, false);
  return (
    <>
      <button type="button" className="fold-toggle row" aria-expanded={isUnfolded} onClick={toggle}>
        {isOpen ? <Spinner /> : <Icon of={Brain} />}
        <span className="fold-verb">{isOpen ? "Thinking" : "Thought"}</span>
        <Icon of={ChevronRight} className="fold-chevron" />
      </button>
      {isUnfolded && (
        <div className="reasoning muted">
          <Markdown text={item.text} isStreaming={isOpen} />
        </div>
      )}
    </>
  );
}
