import { type RefObject, useCallback, useLayoutEffect, useRef, useState } from "react";

const NEAR_END_PX = 8;

/** Keeps a box scrolled to its end as its one child grows, from when the user is there until they scroll up. */
export function useStickToEnd(ref: RefObject<HTMLElement | null>): { isAtEnd: boolean; goToEnd(): void } {
  const sticks = useRef(true);
  const [isAtEnd, setAtEnd] = useState(true);

  const goToEnd = useCallback(() => {
    sticks.current = true;
    setAtEnd(true);
    ref.current?.scrollTo({ top: ref.current.scrollHeight });
  }, [ref]);

  useLayoutEffect(() => {
    const box = ref.current;
    if (!box?.firstElementChild) return;
    const listening = new AbortController();
    const options = { signal: listening.signal, passive: true };
    let last = { top: 0, height: 0, room: 0 };

    const remember = (): void => {
      last = { top: box.scrollTop, height: box.scrollHeight, room: box.clientHeight };
    };
    const distance = (): number => box.scrollHeight - box.clientHeight - box.scrollTop;
    const stick = (value: boolean): void => {
      sticks.current = value;
      setAtEnd(value || distance() <= NEAR_END_PX);
    };

    function onScroll(): void {
      if (!box) return;
      // The position also falls when content shrinks or the box grows. Only the rest is the user's doing.
      const forced = Math.max(0, last.height - box.scrollHeight) + Math.max(0, box.clientHeight - last.room);
      if (distance() <= NEAR_END_PX && box.scrollTop >= last.top - forced) stick(true);
      else if (box.scrollTop < last.top - forced - 1 && distance() > 1) stick(false);
      remember();
    }

    const observer = new ResizeObserver(() => {
      onScroll();
      if (sticks.current) box.scrollTop = box.scrollHeight;
      else stick(distance() <= 1);
      remember();
    });
    observer.observe(box);
    observer.observe(box.firstElementChild);
    box.addEventListener("scroll", onScroll, options);
    // What the user unfolds opens downwards, and must not be pushed out of sight.
    box.addEventListener(
      "click",
      ({ target }) =>
        (target as Element).closest(".fold-toggle[aria-expanded=false], .show-more") && stick(false),
      options,
    );

    box.scrollTop = box.scrollHeight;
    remember();
    return () => {
      listening.abort();
      observer.disconnect();
    };
  }, [ref]);

  return { isAtEnd, goToEnd };
}
