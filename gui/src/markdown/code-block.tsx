import { FileInput, TextCursorInput } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useApp } from "../app/hooks.ts";
import { ApplyCode } from "../completion/apply-code.tsx";
import { IconButton } from "../components/button.tsx";
import { CopyButton } from "../components/copy-button.tsx";
import { Scroller } from "../components/scroller.tsx";
import { CodeLine } from "../highlight/code-line.tsx";
import { languageNamed, languageOfPath } from "../highlight/languages.ts";
import { useHighlight } from "../highlight/use-highlight.ts";
import { useWorkspaceFile } from "./link.tsx";

interface CodeBlockProps {
  code: string;
  /** What follows the fence: a language, a path, or both. */
  info?: string;
  /** More of it is on its way. */
  isOpen?: boolean;
  actions?: ReactNode;
  /** Shown in place of the code. */
  children?: ReactNode;
}

export function CodeBlock({ code, info = "", isOpen, actions, children }: CodeBlockProps) {
  const { host } = useApp();
  const words = info.split(/[\s:]+/).map((word) => word.replace(/^\w+=|["']/g, ""));
  const named = words.find((word) => /\.\w+$/.test(word)) ?? "";
  const path = useWorkspaceFile(named)?.path;

  return (
    <div className="code-block card">
      <div className="code-title row">
        <span className="grow truncate small muted">{named || words[0] || "text"}</span>
        {actions}
        {host.isEditor && !isOpen && !children && (
          <>
            <IconButton
              icon={TextCursorInput}
              label="Insert at cursor"
              onClick={() => host.post({ type: "insertCode", code })}
            />
            <IconButton
              icon={FileInput}
              label={path ? `Apply to ${named}` : "Apply to the open file"}
              onClick={() => host.post({ type: "applyCode", code, path })}
            />
          </>
        )}
        {!host.isEditor && !isOpen && !children && path && <ApplyCode code={code} path={path} name={named} />}
        <CopyButton text={code} label="Copy code" />
      </div>
      {children ?? <Code code={code} language={languageNamed(words[0] ?? "") ?? languageOfPath(named)} />}
    </div>
  );
}

const LINES_AT_A_TIME = 1000;

export function Code({ code, language }: { code: string; language?: string }) {
  const [limit, setLimit] = useState(LINES_AT_A_TIME);
  const all = code.split("\n");
  const lines = all.slice(0, limit);
  const tokens = useHighlight(lines.join("\n"), language);

  return (
    <>
      <Scroller label="Code">
        <pre className="code-lines">
          {lines.map((text, at) => (
            <span key={at}>
              <CodeLine text={text} tokens={tokens?.[at]} />
              {"\n"}
            </span>
          ))}
        </pre>
      </Scroller>
      {all.length > limit && (
        <button type="button" className="show-more" onClick={() => setLimit(limit + LINES_AT_A_TIME)}>
          Show more ({all.length - limit} lines)
        </button>
      )}
    </>
  );
}
