import { X } from "lucide-react";
import { type ReactNode, useId, useLayoutEffect, useRef } from "react";
import { createPortal } from "react-dom";
import { Button, IconButton } from "./button.tsx";
import "./overlays.css";

interface DialogProps {
  title: string;
  onClose(): void;
  /** Called for Enter in a field, and for an action with `type="submit"`. */
  onSubmit?(): void;
  actions?: ReactNode;
  wide?: boolean;
  children: ReactNode;
}

/** A modal dialog, open for as long as it is rendered. The focus returns to where it was. */
export function Dialog({ title, onClose, onSubmit, actions, wide, children }: DialogProps) {
  const ref = useRef<HTMLDialogElement>(null);
  const titleId = useId();

  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>("input, select, textarea")?.focus();
    return () => dialog?.close();
  }, []);

  return createPortal(
    <dialog
      ref={ref}
      className={wide ? "dialog dialog-wide" : "dialog"}
      aria-labelledby={titleId}
      onCancel={(event) => {
        event.preventDefault();
        event.stopPropagation();
        onClose();
      }}
    >
      <form
        onSubmit={(event) => {
          event.preventDefault();
          event.stopPropagation();
          onSubmit?.();
        }}
      >
        <div className="dialog-title row">
          <h2 id={titleId} className="grow truncate">
            {title}
          </h2>
          <IconButton icon={X} label="Close" onClick={onClose} />
        </div>
        <div className="dialog-body stack">{children}</div>
        {actions && <div className="dialog-actions row wrap">{actions}</div>}
      </form>
    </dialog>,
    document.body,
  );
}

interface ConfirmDialogProps extends Omit<DialogProps, "actions"> {
  verb: string;
  danger?: boolean;
  busy?: boolean;
  disabled?: boolean;
}

/** A dialog with Cancel and one action, which is `onSubmit`. */
export function ConfirmDialog({ verb, danger, busy, disabled, ...dialog }: ConfirmDialogProps) {
  const actions = (
    <>
      <Button onClick={dialog.onClose}>Cancel</Button>
      <Button type="submit" variant={danger ? "danger" : "primary"} busy={busy} disabled={disabled}>
        {verb}
      </Button>
    </>
  );
  return <Dialog {...dialog} actions={actions} />;
}
