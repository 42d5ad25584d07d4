import {
  type Document,
  type ErrorCode,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
} from "yaml";
import type { KeyPath } from "./schema.ts";

// The parser's own messages can quote the source, and so an API key. These cannot.
const SYNTAX_ADVICE: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: "a tab indents this line. Use spaces.",
  DUPLICATE_KEY: "this key is already set above. Merge the two, or remove one.",
  BAD_INDENT: "the indentation is uneven, or a bracket is left open. Line the keys of one block up.",
  BLOCK_AS_IMPLICIT_KEY:
    'a value holds ": ", or the next line is indented too far. Quote it, or line the keys up.',
  MULTILINE_IMPLICIT_KEY: 'expected "key: value". Put a colon and a space after the key.',
  MISSING_CHAR: 'a quote, a bracket, a "-" or the ": " after a key is missing. Add it, or line the keys up.',
  BAD_DQ_ESCAPE: "a backslash in double quotes starts an escape. Use single quotes.",
  MULTIPLE_DOCS: 'a second document starts here. Remove the "---".',
};
const GENERAL_ADVICE =
  "this is not valid YAML. Check the indentation, and quote values that hold punctuation.";

function parse(text: string, uniqueKeys: boolean) {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, uniqueKeys, merge: true, prettyErrors: false });
  return { document, lineAt: (offset = 0) => lineCounter.linePos(offset).line };
}

export function syntaxFault(text: string): { line: number; advice: string } | undefined {
  // The library's own check for repeated keys is quadratic.
  const { document, lineAt } = parse(text, false);
  const [error] = document.errors;
  const faults = error ? [{ offset: error.pos[0], advice: SYNTAX_ADVICE[error.code] }] : [];
  const anchors = new Set<string>();

  if (error?.code === "RESOURCE_EXHAUSTION") return { line: 1, advice: "it nests too deeply. Flatten it." };
  visit(document, {
    Node(_, node) {
      if (node.anchor) anchors.add(node.anchor);
      if (isAlias(node) && !anchors.has(node.source)) {
        const advice = "this alias has no anchor above it. Define the anchor, or quote the value.";
        faults.push({ offset: node.range?.[0] ?? 0, advice });
      }
      // An open quote is reported where the file ends, far from its cause.
      if (isScalar(node) && node.type?.startsWith("QUOTE") && node.range && node.range[1] === error?.pos[0]) {
        if (error.code === "MISSING_CHAR")
          faults.push({ offset: node.range[0], advice: "a quote is left open. Close it." });
      }
      if (!isMap(node)) return;
      const seen = new Set<unknown>();
      for (const { key } of node.items) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value))
          faults.push({ offset: key.range?.[0] ?? 0, advice: SYNTAX_ADVICE.DUPLICATE_KEY });
        seen.add(key.value);
      }
    },
  });

  const [first] = faults.sort((a, b) => a.offset - b.offset);
  return first && { line: lineAt(first.offset), advice: first.advice ?? GENERAL_ADVICE };
}

/** Finds the line of a value, through aliases and merges. For a missing one, the line of what should hold it. */
export function lineFinder(text: string): (path: KeyPath) => number {
  const { document, lineAt } = parse(text, false);
  return (path) => {
    let node: unknown = document.contents;
    let offset = 0;
    for (const step of path) {
      const child = childOf(document, node, step);
      if (!child) break;
      if (isNode(child.mark)) offset = child.mark.range?.[0] ?? offset;
      node = child.value;
    }
    return lineAt(offset);
  };
}

function childOf(
  document: Document,
  parent: unknown,
  step: PropertyKey,
): { mark: unknown; value: unknown } | undefined {
  const node = isAlias(parent) ? parent.resolve(document) : parent;
  if (isSeq(node) && typeof step === "number") return { mark: node.items[step], value: node.items[step] };
  if (!isMap(node)) return undefined;

  const pairOf = (name: PropertyKey) => node.items.find(({ key }) => isScalar(key) && key.source === name);
  const own = pairOf(step);
  if (own) return { mark: own.key, value: own.value };

  const merged = pairOf("<<")?.value;
  for (const source of isSeq(merged) ? merged.items : [merged]) {
    const child = source === node ? undefined : childOf(document, source, step);
    if (child) return child;
  }
  return undefined;
}
