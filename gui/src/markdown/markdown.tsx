import type { MarkedToken, Token, Tokens } from "marked";
import { createElement, lazy, memo, type ReactNode, Suspense, useMemo, useState } from "react";
import { Boundary } from "../components/boundary.tsx";
import { Scroller } from "../components/scroller.tsx";
import { CodeBlock } from "./code-block.tsx";
import { Diagram } from "./diagram.tsx";
import { CodeSpan, Link } from "./link.tsx";
import { createParser } from "./parse.ts";
import "./markdown.css";

const Formula = lazy(() => import("./formula.tsx"));

/** Tokens become React elements and never a string of HTML, so whatever a model writes stays text. */
export function Markdown({ text, isStreaming = false }: { text: string; isStreaming?: boolean }) {
  const [parse] = useState(createParser);
  const blocks = useMemo(() => parse(text, isStreaming), [parse, text, isStreaming]);
  return (
    <div className="markdown">
      {blocks.map((token, at) => (
        <Part key={at} token={token} isOpen={isStreaming && at === blocks.length - 1} />
      ))}
    </div>
  );
}

function parts(tokens: Token[] = [], isOpen = false): ReactNode {
  return tokens.map((token, at) => <Part key={at} token={token} isOpen={isOpen} />);
}

/** The parser sees only what the pattern matched, which cannot hold a tag. */
function decodeEntities(text: string): string {
  return text.replace(
    /&#?\w{1,32};/g,
    (entity) => new DOMParser().parseFromString(entity, "text/html").body.textContent || " ",
  );
}

const Part = memo(function Part({ token: any, isOpen }: { token: Token; isOpen: boolean }): ReactNode {
  if (any.type === "blockMath" || any.type === "inlineMath") {
    return <LazyFormula source={any.text} isBlock={any.type === "blockMath"} />;
  }

  const token = any as MarkedToken;
  switch (token.type) {
    case "space":
    case "def":
      return null;
    case "paragraph":
      return <p dir="auto">{parts(token.tokens)}</p>;
    case "heading":
      return createElement(`h${Math.min(token.depth + 1, 6)}`, { dir: "auto" }, parts(token.tokens));
    case "strong":
    case "em":
    case "del":
    case "blockquote":
      return createElement(token.type, null, parts(token.tokens, isOpen));
    case "br":
    case "hr":
      return createElement(token.type);
    case "list":
      return token.ordered ? (
        <ol start={token.start || 0}>{parts(token.items, isOpen)}</ol>
      ) : (
        <ul>{parts(token.items, isOpen)}</ul>
      );
    case "list_item":
      return <li className={token.task ? "markdown-task" : undefined}>{parts(token.tokens, isOpen)}</li>;
    case "checkbox":
      return <input type="checkbox" checked={token.checked} disabled aria-label="Done" />;
    case "table":
      return <Table token={token} />;
    case "code":
      if (token.lang === "math" && !isOpen) return <LazyFormula source={token.text} isBlock />;
      if (token.lang === "mermaid" && !isOpen) return <Diagram source={token.text} />;
      return <CodeBlock code={token.text} info={token.lang} isOpen={isOpen} />;
    case "codespan":
      return <CodeSpan text={token.text} />;
    case "link":
      return <Link target={token.href}>{parts(token.tokens)}</Link>;
    case "image":
      // To load it would tell its server whatever the model put into the address.
      return <Link target={token.href}>Image: {token.text || token.href}</Link>;
    case "text":
      return token.tokens ? parts(token.tokens) : decodeEntities(token.text);
    case "escape":
      return token.text;
    case "html":
      if (token.block) return <p className="markdown-plain">{token.text.trimEnd()}</p>;
      // The only way to break a line inside a table.
      return /^<br ?\/?>$/i.test(token.text) ? <br /> : token.text;
    default:
      return any.raw;
  }
});

function LazyFormula(props: { source: string; isBlock: boolean }) {
  const plain = <code>{props.source}</code>;
  return (
    <Boundary key={props.source} fallback={plain}>
      <Suspense fallback={plain}>
        <Formula {...props} />
      </Suspense>
    </Boundary>
  );
}

function Table({ token }: { token: Tokens.Table }) {
  const row = (cells: Tokens.TableCell[], key: number) => (
    <tr key={key}>
      {cells.map(({ header, align, tokens }, at) =>
        createElement(
          header ? "th" : "td",
          { key: at, style: { textAlign: align ?? "start" } },
          parts(tokens),
        ),
      )}
    </tr>
  );
  return (
    <Scroller label="Table">
      <table>
        <thead>{row(token.header, 0)}</thead>
        <tbody>{token.rows.map(row)}</tbody>
      </table>
    </Scroller>
  );
}
