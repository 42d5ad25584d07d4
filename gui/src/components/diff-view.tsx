import { type CSSProperties, memo, useMemo, useState } from "react";
import type { FileDiff } from "../../../protocol/items.ts";
import { parsePatch } from "../../../protocol/parse-patch.ts";
import { CodeLine } from "../highlight/code-line.tsx";
import { languageOfPath } from "../highlight/languages.ts";
import { useHighlight } from "../highlight/use-highlight.ts";
import { counted } from "../text/counts.ts";
import { revealHidden } from "../text/reveal-hidden.ts";
import "./diff-view.css";

const SIGNS = { added: "+", removed: "−", same: " ", gap: "" };
const LINES_AT_A_TIME = 500;

/** Sets what wraps of a line in past its indentation, by whole tab stops, so that it does not read as a line. */
function hanging(text: string): CSSProperties {
  const depth = /^( {4}|\t)/.test(text) ? 8 : 4;
  return { paddingLeft: `${depth}ch`, textIndent: `-${depth}ch` };
}

export function DiffStat({ added, removed }: Pick<FileDiff, "added" | "removed">) {
  return (
    <span className="diff-stat small" role="img" aria-label={`Lines added: ${added}, removed: ${removed}`}>
      {added > 0 && <span className="success">+{added}</span>}
      {removed > 0 && <span className="danger">−{removed}</span>}
    </span>
  );
}

interface DiffViewProps {
  diff: Pick<FileDiff, "path" | "patch">;
  /** How many lines show before the user asks for more. */
  firstLines?: number;
}

/** The lines of a change. Long ones wrap, so that nothing hides past the edge of a narrow panel. */
export const DiffView = memo(function DiffView({ diff, firstLines = 200 }: DiffViewProps) {
  const [extra, setExtra] = useState(0);
  const all = useMemo(() => parsePatch(revealHidden(diff.patch)), [diff.patch]);
  const lines = all.slice(0, firstLines + extra);
  // Each side is coloured alone, or a quote that opens on a removed line would close on the added one.
  const without = (other: string) => lines.map(({ type, text }) => (type === other ? "" : text)).join("\n");
  const language = languageOfPath(diff.path);
  const before = useHighlight(without("added"), language);
  const after = useHighlight(without("removed"), language);
  const hidden = all.length - lines.length;

  return (
    <div className="diff">
      {all.length === 0 && <p className="diff-gap">No lines to show.</p>}
      {lines.map(({ type, text, number, changed }, at) => (
        <div key={at} className={type === "gap" ? "diff-gap" : `diff-line diff-${type}`}>
          {type === "gap" ? (
            text || "⋯"
          ) : (
            <>
              <span className="diff-number" aria-hidden>
                {number}
              </span>
              <span className="diff-sign">{SIGNS[type]}</span>
              <code style={hanging(text)}>
                <CodeLine text={text} tokens={(type === "removed" ? before : after)?.[at]} marked={changed} />
              </code>
            </>
          )}
        </div>
      ))}
      {hidden > 0 && (
        <button type="button" className="show-more" onClick={() => setExtra(extra + LINES_AT_A_TIME)}>
          Show more ({counted(hidden, "line")})
        </button>
      )}
    </div>
  );
});
