import { Check, type LucideIcon } from "lucide-react";
import { type KeyboardEvent, useLayoutEffect, useRef, useState } from "react";
import { Button, type ButtonProps } from "./button.tsx";
import { Icon } from "./icon.tsx";
import "./overlays.css";

export interface MenuItem {
  label: string;
  detail?: string;
  icon?: LucideIcon;
  /** Makes it one choice among several. */
  checked?: boolean;
  danger?: boolean;
  run(): void;
}

interface MenuProps extends ButtonProps {
  label: string;
  items: MenuItem[];
}

const MARGIN = 6;

/** A button that opens a menu. Without children it shows only its icon. */
export function Menu({ label, items, children, className = "", ...button }: MenuProps) {
  const trigger = useRef<HTMLButtonElement>(null);
  const [isOpen, setOpen] = useState(false);

  function close(): void {
    setOpen(false);
    trigger.current?.focus();
  }

  return (
    <>
      <Button
        ref={trigger}
        variant="quiet"
        className={children ? className : `icon-button ${className}`}
        aria-label={label}
        title={label}
        aria-haspopup="menu"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
        {...button}
      >
        {children}
      </Button>
      {isOpen && trigger.current && (
        <MenuList
          label={label}
          items={items}
          anchor={trigger.current}
          close={close}
          dismiss={() => setOpen(false)}
        />
      )}
    </>
  );
}

/** Below the anchor, or above it where there is more room, and always inside the window. */
function place(menu: HTMLElement, anchor: DOMRect): void {
  menu.style.maxHeight = "";
  const below = innerHeight - anchor.bottom;
  const goesUp = menu.offsetHeight + 2 * MARGIN > below && anchor.top > below;
  menu.style.maxHeight = `${(goesUp ? anchor.top : below) - 2 * MARGIN}px`;
  menu.style.top = `${goesUp ? anchor.top - menu.offsetHeight - MARGIN : anchor.bottom + MARGIN}px`;
  menu.style.left = `${Math.max(MARGIN, Math.min(anchor.left, innerWidth - menu.offsetWidth - MARGIN))}px`;
}

interface MenuListProps extends Pick<MenuProps, "label" | "items"> {
  anchor: HTMLElement;
  close(): void;
  /** Closes it and leaves the focus where the user put it. */
  dismiss(): void;
}

function MenuList({ label, items, anchor, close, dismiss }: MenuListProps) {
  const ref = useRef<HTMLDivElement>(null);

  useLayoutEffect(() => {
    const menu = ref.current;
    if (!menu) return;
    menu.showPopover();
    const follow = (): void => place(menu, anchor.getBoundingClientRect());
    // Its items can change while it is open.
    const observer = new MutationObserver(follow);
    observer.observe(menu, { childList: true });
    follow();
    (menu.querySelector<HTMLElement>("[aria-checked=true]") ?? menu.querySelector("button"))?.focus();
    return () => observer.disconnect();
  }, [anchor]);

  function onKeyDown(event: KeyboardEvent): void {
    const buttons = [...(ref.current?.querySelectorAll("button") ?? [])];
    const at = buttons.indexOf(document.activeElement as HTMLButtonElement);
    const next = { ArrowDown: (at + 1) % buttons.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];

    if (next !== undefined) buttons.at(next)?.focus();
    else if (event.key === "Escape" || event.key === "Tab") close();
    else return;
    event.preventDefault();
  }

  return (
    <div
      ref={ref}
      className="menu"
      popover="manual"
      role="menu"
      aria-label={label}
      tabIndex={-1}
      onKeyDown={onKeyDown}
      onBlur={({ currentTarget, relatedTarget }) => {
        if (relatedTarget !== anchor && !currentTarget.contains(relatedTarget)) dismiss();
      }}
    >
      {items.map(({ label, detail, icon, checked, danger, run }) => (
        <button
          key={label}
          type="button"
          className={danger ? "menu-item row danger" : "menu-item row"}
          {...(checked === undefined
            ? { role: "menuitem" }
            : { role: "menuitemradio", "aria-checked": checked })}
          onClick={() => {
            close();
            run();
          }}
        >
          {icon && <Icon of={icon} />}
          <span className="grow">
            <span className="menu-label truncate">{label}</span>
            {detail && <span className="menu-label muted small">{detail}</span>}
          </span>
          {checked && <Icon of={Check} />}
        </button>
      ))}
    </div>
  );
}
