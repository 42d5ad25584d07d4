import { type Line, type Style, span } from "./line.ts";

// lowlight's own types would bring the DOM's into the whole program, where they clash with bun's.
type Nodes = (
  | { type: "text"; value: string }
  | { type: "element"; properties: { className?: string[] }; children: Nodes }
)[];

interface Lowlight {
  registered(language: string): boolean;
  highlight(language: string, code: string): { children: Nodes };
}

/** Longer code stays plain, so that no frame waits for a grammar. */
const MAX_LENGTH = 20_000;

const STYLES: Record<string, Style> = {
  "hljs-keyword": { color: "magenta" },
  "hljs-string": { color: "green" },
  "hljs-regexp": { color: "green" },
  "hljs-addition": { color: "green" },
  "hljs-deletion": { color: "red" },
  "hljs-number": { color: "yellow" },
  "hljs-literal": { color: "yellow" },
  "hljs-comment": { dim: true },
  "hljs-meta": { dim: true },
  "hljs-title": { color: "blue" },
  "hljs-name": { color: "blue" },
  "hljs-section": { color: "blue" },
  "hljs-type": { color: "accent" },
  "hljs-built_in": { color: "accent" },
  "hljs-attr": { color: "accent" },
  "hljs-subst": {},
};

export type Highlight = (code: string, language: string) => Line;

/** Code is plain until the grammars have loaded, which starts with the first code. Then `onReady` is called. */
export function createHighlight(onReady: () => void): Highlight {
  let lowlight: Lowlight | undefined;
  let isLoading = false;

  return (code, language) => {
    if (language === "" || code.length > MAX_LENGTH) return [span(code)];
    if (!isLoading) {
      isLoading = true;
      void import("lowlight" as string).then(({ createLowlight, common }) => {
        lowlight = createLowlight(common);
        onReady();
      });
    }
    return lowlight?.registered(language)
      ? spansOf(lowlight.highlight(language, code).children)
      : [span(code)];
  };
}

function spansOf(nodes: Nodes, style?: Style): Line {
  return nodes.flatMap((node): Line => {
    if (node.type === "text") return [span(node.value, style)];
    const [name = ""] = node.properties.className ?? [];
    return spansOf(node.children, STYLES[name] ?? style);
  });
}
