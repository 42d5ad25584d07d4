import { CircleAlert, CircleCheck, Info, TriangleAlert, X } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "./button.tsx";
import { Icon } from "./icon.tsx";

const icons = { info: Info, success: CircleCheck, warning: TriangleAlert, error: CircleAlert };

interface NoticeProps {
  level: keyof typeof icons;
  /** A screen reader says it when it appears. */
  live?: boolean;
  actions?: ReactNode;
  onDismiss?(): void;
  children: ReactNode;
}

export function Notice({ level, live, actions, onDismiss, children }: NoticeProps) {
  return (
    <div className={`notice notice-${level}`} role={live ? "alert" : undefined}>
      <Icon of={icons[level] ?? Info} />
      <div className="grow">
        <div className="notice-text">{children}</div>
        {actions && <div className="notice-actions row wrap">{actions}</div>}
      </div>
      {onDismiss && <IconButton icon={X} label="Dismiss" onClick={onDismiss} />}
    </div>
  );
}

/** Nothing, while there is no error. */
export function ErrorNotice({ error, onDismiss }: { error?: string; onDismiss?(): void }) {
  if (!error) return null;
  return (
    <Notice level="error" live onDismiss={onDismiss}>
      {error}
    </Notice>
  );
}
