import { type RefObject, useCallback, useLayoutEffect, useRef, useState } from "react";

const NEAR_END_PX = 8;
const RECENT_MS = 300;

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
    let [inputAt, resizedAt] = [-RECENT_MS, -RECENT_MS];
    let isHeld = false;

    const distance = (): number => box.scrollHeight - box.clientHeight - box.scrollTop;
    const isRecent = (time: number): boolean => performance.now() - time < RECENT_MS;
    const stick = (value: boolean): void => {
      sticks.current = value;
      setAtEnd(value || distance() <= NEAR_END_PX);
    };

    const update = (): void => {
      if (box.scrollHeight !== last.height || box.clientHeight !== last.room) resizedAt = performance.now();
      // The position also falls when content shrinks or the box grows, if only for a moment that we never see.
      const forced = Math.max(0, last.height - box.scrollHeight) + Math.max(0, box.clientHeight - last.room);
      const rise = last.top - forced - box.scrollTop;
      // A search in the page or a screen reader scrolls with no input here.
      const isMeant = isHeld || isRecent(inputAt) || !isRecent(resizedAt) || rise > box.clientHeight;

      if (rise > 1 && distance() > 1 && isMeant) stick(false);
      else if (rise <= 1 && distance() <= NEAR_END_PX) stick(true);
      else if (!sticks.current) stick(false);

      if (sticks.current && isRecent(resizedAt)) box.scrollTop = box.scrollHeight;
      last = { top: box.scrollTop, height: box.scrollHeight, room: box.clientHeight };
    };

    const onInput = ({ type }: Event): void => {
      inputAt = performance.now();
      isHeld = type === "pointerdown" || (isHeld && type === "focusin");
    };
    for (const name of ["wheel", "touchmove", "keydown", "focusin", "pointerdown"]) {
      box.addEventListener(name, onInput, options);
    }
    for (const name of ["pointerup", "pointercancel"]) {
      window.addEventListener(name, (event) => isHeld && onInput(event), options);
    }

    const observer = new ResizeObserver(update);
    observer.observe(box);
    observer.observe(box.firstElementChild);
    box.addEventListener("scroll", update, options);
    // What the user unfolds opens downwards, and must not be pushed out of sight.
    box.addEventListener(
      "click",
      ({ target }) =>
        (target as Element).closest(".fold-toggle[aria-expanded=false], .show-more") && stick(false),
      options,
    );

    update();
    return () => {
      listening.abort();
      observer.disconnect();
    };
  }, [ref]);

  return { isAtEnd, goToEnd };
}
