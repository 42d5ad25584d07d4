import type { ComponentProps } from "react";

/** A box that may scroll, and so must be in reach of the keyboard. */
export function Scroller({ label, className = "", ...rest }: ComponentProps<"div"> & { label: string }) {
  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for form controls.
    // biome-ignore lint/a11y/noNoninteractiveTabindex: arrow keys scroll only what has the focus.
    <div role="group" aria-label={label} tabIndex={0} className={`scroller ${className}`} {...rest} />
  );
}
