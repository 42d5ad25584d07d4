import { LoaderCircle, type LucideIcon } from "lucide-react";
import "./controls.css";

/** Decoration only: the control or the text beside it carries the name. */
export function Icon({ of: Shape, className = "" }: { of: LucideIcon; className?: string }) {
  return <Shape className={`icon ${className}`} strokeWidth={1.75} aria-hidden />;
}

export function Spinner() {
  return <Icon of={LoaderCircle} className="spinner" />;
}
