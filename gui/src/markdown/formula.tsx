import katex from "katex";
import { useLayoutEffect, useRef } from "react";
import { Scroller } from "../components/scroller.tsx";
import "katex/dist/katex.min.css";

/** Throws on a formula that KaTeX cannot read, and the boundary around it shows the source. */
export default function Formula({ source, isBlock }: { source: string; isBlock: boolean }) {
  const ref = useRef<HTMLSpanElement>(null);

  useLayoutEffect(() => {
    if (!ref.current) return;
    // Without `trust`, KaTeX makes no links, images or attributes. `render` builds nodes, not HTML.
    katex.render(source, ref.current, { displayMode: isBlock, trust: false, strict: "ignore", maxSize: 20 });
  }, [source, isBlock]);

  const formula = <span ref={ref} className="formula" />;
  return isBlock ? <Scroller label="Formula">{formula}</Scroller> : formula;
}
