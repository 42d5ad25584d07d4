import { type KeyboardEvent, useEffect, useLayoutEffect, useRef, useState } from "react";
import { useApp, useAppState } from "../app/hooks.ts";
import { attachImages } from "./attachments.ts";
import { SUGGESTIONS_ID, SuggestionList } from "./suggestion-list.tsx";
import { type Suggestion, useSuggestions } from "./use-suggestions.ts";

export const CONFIRM_KEY = navigator.userAgent.includes("Mac") ? "⌘Enter" : "Ctrl+Enter";

interface MessageBoxProps {
  text: string;
  placeholder: string;
  onSubmit(): void;
  onEscape(): void;
  /** Ctrl+Enter or Cmd+Enter. */
  onConfirm(): void;
}

/** The text box, with its suggestions and its keys. */
export function MessageBox({ text, placeholder, onSubmit, onEscape, onConfirm }: MessageBoxProps) {
  const app = useApp();
  const ref = useRef<HTMLTextAreaElement>(null);
  /** Unset while suggestions are not wanted: they follow typing, not a restored or recalled text. */
  const [typed, setTyped] = useState<{ text: string; caret: number }>();
  const [wanted, setWanted] = useState(0);
  const [picksWhenReady, setPicksWhenReady] = useState(false);
  const nextCaret = useRef<number>(undefined);
  const focusRequests = useAppState((state) => state.focusRequests);

  const found = useSuggestions(typed?.text === text ? text.slice(0, typed.caret) : "");
  const suggestions = found?.list.length || found?.note ? found : undefined;
  const list = suggestions?.list ?? [];
  const active = Math.min(wanted, list.length - 1);

  // The box is also new when a task starts or the page loads. It takes the focus then only if nothing has it.
  useLayoutEffect(() => {
    const isFree = document.hasFocus() && document.activeElement === document.body;
    if (app.takeFocusRequest(focusRequests) || isFree) ref.current?.focus();
  }, [app, focusRequests]);

  useLayoutEffect(() => {
    ref.current?.setSelectionRange(ref.current.value.length, ref.current.value.length);
  }, []);

  useLayoutEffect(() => {
    if (nextCaret.current !== undefined) ref.current?.setSelectionRange(nextCaret.current, nextCaret.current);
    nextCaret.current = undefined;
  });

  useEffect(() => {
    if (!picksWhenReady || suggestions?.isPending) return;
    setPicksWhenReady(false);
    if (list[active]) pick(list[active]);
  });

  function write(next: string, caret: number, suggests: boolean): void {
    app.editDraft(() => ({ text: next }));
    setTyped(suggests ? { text: next, caret } : undefined);
    setWanted(0);
  }

  function pick({ text: replacement, run }: Suggestion): void {
    const head = text.slice(0, suggestions?.start) + replacement;
    nextCaret.current = head.length;
    write(head + text.slice(typed?.caret), head.length, !run);
    run?.();
  }

  /** Steps through earlier prompts, from an empty box or from one that holds such a prompt unchanged. */
  function recall(step: 1 | -1, box: HTMLTextAreaElement): boolean {
    const { prompts } = app.state.get();
    const at = prompts.indexOf(text);
    const beyondCaret = step === 1 ? text.slice(0, box.selectionStart) : text.slice(box.selectionEnd);
    const next = at + step === -1 ? "" : prompts[at + step];
    if ((at < 0 && text !== "") || beyondCaret.includes("\n") || next === undefined) return false;

    nextCaret.current = step === 1 && next.includes("\n") ? 0 : next.length;
    write(next, 0, false);
    return true;
  }

  /** Says whether the key was used. */
  function handle(event: KeyboardEvent<HTMLTextAreaElement>): boolean {
    const { key, shiftKey, currentTarget } = event;
    if (shiftKey) return false;
    if (key === "ArrowUp" || key === "ArrowDown") {
      if (list.length === 0) return recall(key === "ArrowUp" ? 1 : -1, currentTarget);
      setWanted((active + (key === "ArrowUp" ? list.length - 1 : 1)) % list.length);
    } else if ((key === "Enter" || key === "Tab") && (list.length > 0 || suggestions?.isPending)) {
      // A quick typist is ahead of the search, and means the best match for all that was typed.
      if (suggestions?.isPending) setPicksWhenReady(true);
      else pick(list[active] as Suggestion);
    } else if (key === "Enter" && (event.ctrlKey || event.metaKey)) {
      // A key that is held would answer the next approval unseen.
      if (!event.repeat) onConfirm();
    } else if (key === "Enter") onSubmit();
    else if (key === "Escape" && suggestions) setTyped(undefined);
    else if (key === "Escape") onEscape();
    else return false;
    return true;
  }

  return (
    <>
      <textarea
        ref={ref}
        aria-label="Message"
        aria-autocomplete="list"
        aria-controls={list.length > 0 ? SUGGESTIONS_ID : undefined}
        aria-activedescendant={list.length > 0 ? `${SUGGESTIONS_ID}-${active}` : undefined}
        dir="auto"
        rows={2}
        placeholder={placeholder}
        value={text}
        onChange={({ target }) => write(target.value, target.selectionStart, true)}
        onSelect={({ currentTarget: box }) =>
          setTyped((now) => (now?.caret === box.selectionStart ? now : undefined))
        }
        onBlur={() => setTyped(undefined)}
        onKeyDown={(event) => {
          // Safari ends the composition before it sends the key that confirmed it, marked only by this code.
          const isComposing = event.nativeEvent.isComposing || event.keyCode === 229;
          if (!isComposing && handle(event)) event.preventDefault();
        }}
        onPaste={(event) => {
          // Office programs put a picture of the text beside the text.
          const { files, types } = event.clipboardData;
          if (files.length === 0 || (types.includes("text/plain") && types.includes("text/html"))) return;
          event.preventDefault();
          void attachImages(app, [...files]);
        }}
      />
      {suggestions && <SuggestionList suggestions={suggestions} active={active} pick={pick} />}
    </>
  );
}
