import { useEffect, useRef } from "react";
import type { Suggestion, Suggestions } from "./use-suggestions.ts";

export const SUGGESTIONS_ID = "suggestions";

interface SuggestionListProps {
  suggestions: Suggestions;
  active: number;
  pick(suggestion: Suggestion): void;
}

/** The focus stays in the text box, which names the active option and handles the keys. */
export function SuggestionList({ suggestions: { list, note }, active, pick }: SuggestionListProps) {
  const ref = useRef<HTMLDivElement>(null);
  useEffect(() => {
    ref.current?.children[active]?.scrollIntoView({ block: "nearest" });
  }, [active]);

  if (list.length === 0) {
    return (
      <p className="suggestions suggestions-note muted" role="status">
        {note}
      </p>
    );
  }
  return (
    <div
      ref={ref}
      id={SUGGESTIONS_ID}
      className="suggestions"
      role="listbox"
      aria-label="Suggestions"
      tabIndex={0}
    >
      {list.map((suggestion, at) => (
        <button
          key={suggestion.key}
          id={`${SUGGESTIONS_ID}-${at}`}
          type="button"
          role="option"
          className="row"
          aria-selected={at === active}
          tabIndex={-1}
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => pick(suggestion)}
        >
          <span className="truncate">{suggestion.title}</span>{" "}
          <span className="grow truncate small muted">{suggestion.description}</span>
        </button>
      ))}
    </div>
  );
}
