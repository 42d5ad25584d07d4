import { isDeepStrictEqual } from "node:util";
import {
  Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  parseDocument,
  stringify,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { isMapping } from "./schema.ts";

type Mapping = Record<string, unknown>;

/** For an object in the wanted data, the object in the old data that it is a copy of. */
export type Origins = WeakMap<object, unknown>;

/**
 * Changes YAML text that means `old` so that it means `wanted`, and touches only the lines of what differs.
 * Printing the parsed document again would keep comments, but reflow the whole file.
 */
export function spliceYaml(source: string, old: Mapping, wanted: Mapping, origins: Origins): string {
  const text = source === "" || source.endsWith("\n") ? source : `${source}\n`;
  const { contents } = parseDocument(text, { merge: true, uniqueKeys: false });

  const lineStart = (at: number) => (at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1);
  const lineEnd = (at: number) => text.indexOf("\n", at - 1) + 1;
  const startOf = (node: unknown) => (isNode(node) ? (node.range?.[0] ?? 0) : 0);

  /** Where a value's last character is. A block's own range runs on through the comments below it. */
  function endOf(node: unknown): number {
    if (isBlock(node)) {
      const last = node.items.at(-1);
      if (isSeq(node)) return endOf(last);
      const { key, value } = last as YAMLMap["items"][number];
      return Math.max(endOf(key), endOf(value));
    }
    let end = isNode(node) ? (node.range?.[1] ?? 0) : 0;
    while (end > startOf(node) && /\s/.test(text[end - 1] ?? "")) end--;
    return end;
  }

  /** The new text of the lines from `from` to `to`, which hold a block. Undefined if it cannot stay one. */
  function block(node: unknown, was: unknown, now: unknown, from: number, to: number): string | undefined {
    if (!isBlock(node) || isEmpty(now)) return undefined;
    const end = lineEnd(endOf(node));
    if (isMap(node) && isMapping(was) && isMapping(now))
      return map(node, was, now, from) + text.slice(end, to);
    if (isSeq(node) && Array.isArray(was) && Array.isArray(now))
      return list(node, was, now, from) + text.slice(end, to);
    return undefined;
  }

  function map(node: YAMLMap, was: Mapping, now: Mapping, from: number): string {
    const first = startOf(node.items[0]?.key);
    const indent = " ".repeat(first - lineStart(first));
    const own = new Set<string>();
    const merges = node.items.some(({ key }) => isScalar(key) && key.source === "<<");
    let result = "";
    let at = lineStart(first);

    for (const { key, value } of node.items) {
      const name = isScalar(key) ? (key.source ?? "") : "";
      const start = lineStart(startOf(key));
      const end = lineEnd(Math.max(endOf(key), endOf(value)));
      result += text.slice(at, start);
      at = end;
      own.add(name);
      // The first line may begin with a list's dash, which is put back below.
      const place = (lines: string) => indent + lines.slice(indent.length);
      if (isDeepStrictEqual(was[name], now[name])) result += place(text.slice(start, end));
      else if (now[name] !== undefined) {
        const head = text.indexOf(":", endOf(key)) + 1;
        result += place(
          block(value, was[name], now[name], start, end) ?? replaced(value, now[name], head, end, indent),
        );
      }
    }
    for (const name of Object.keys({ ...was, ...now })) {
      if (own.has(name) || isDeepStrictEqual(was[name] ?? null, now[name] ?? null)) continue;
      // A blank hides what a merge key brings in.
      if (now[name] !== undefined || merges) result += printed({ [name]: now[name] ?? null }, indent);
    }

    const lead = text.slice(lineStart(first), first);
    const body = result.startsWith(indent)
      ? lead + result.slice(indent.length)
      : `${lead.trimEnd()}\n${result}`;
    return text.slice(from, lineStart(first)) + (lead.trim() ? body : result);
  }

  /** A key's lines with another value. Its anchor and the comment after it stay. */
  function replaced(node: unknown, now: unknown, head: number, end: number, indent: string): string {
    const key = text.slice(lineStart(head), head);
    const anchor = isNode(node) && "anchor" in node && node.anchor ? ` &${node.anchor}` : "";
    const tail = isBlock(node)
      ? text.slice(head, lineEnd(head) - 1)
      : text.slice(Math.max(head, endOf(node)), end - 1);
    const comment = /(^|\s+)#.*/.exec(tail)?.[0].replace(/^#/, " #") ?? "";
    const staysFlow = (isSeq(node) || isMap(node)) && node.flow && node.items.length > 0;
    if (staysFlow || typeof now !== "object" || isEmpty(now))
      return `${key}${anchor} ${inline(now)}${comment}\n`;
    return `${key}${anchor}${comment}\n${printed(now, `${indent}  `)}`;
  }

  function list(node: YAMLSeq, was: unknown[], now: unknown[], from: number): string {
    const top = lineStart(startOf(node));
    const indent = " ".repeat(startOf(node) - top);
    // An entry's lines start after the one before, so the comments above it move with it.
    const ends = node.items.map((item) => lineEnd(endOf(item)));
    let first = top;
    while (first > from && /^ *#/.test(text.slice(lineStart(first - 1), first))) first = lineStart(first - 1);
    const starts = [first, ...ends];
    const unused = new Set(was.keys());

    const entries = now.map((entry) => {
      const origin = typeof entry === "object" && entry !== null ? origins.get(entry) : undefined;
      const index = firstOf(unused, (at) =>
        origin ? was[at] === origin : isDeepStrictEqual(was[at], entry),
      );
      if (index === undefined) return printed([entry], indent);
      unused.delete(index);
      const [start = 0, end = 0] = [starts[index], ends[index]];
      if (isDeepStrictEqual(was[index], entry)) return text.slice(start, end);
      const item = node.items[index];
      const changed = block(item, was[index], entry, start, end);
      if (changed !== undefined) return changed;
      return text.slice(start, startOf(item)) + inline(entry) + text.slice(endOf(item), end);
    });
    // Comments are the user's words, and may be about more than the entry that goes.
    const orphans = [...unused].map(
      (index) => text.slice(starts[index], ends[index]).match(/^(\s*#.*\n)*/)?.[0],
    );
    return text.slice(from, first) + entries.join("") + orphans.join("");
  }

  if (isBlock(contents)) {
    return block(contents, old, wanted, 0, text.length) ?? text.slice(0, lineStart(startOf(contents)));
  }
  if (!isMap(contents)) return text + printed(wanted, "");
  return (
    text.slice(0, startOf(contents)) + printed(wanted, "") + text.slice(endOf(contents)).replace(/^ *\n/, "")
  );
}

function firstOf(indexes: Set<number>, matches: (index: number) => boolean): number | undefined {
  for (const index of indexes) if (matches(index)) return index;
  return undefined;
}

function isBlock(node: unknown): node is (YAMLMap | YAMLSeq) & Node {
  return (isMap(node) || isSeq(node)) && !node.flow;
}

function isEmpty(value: unknown): boolean {
  return value === null || (typeof value === "object" && Object.keys(value).length === 0);
}

const STYLE = {
  lineWidth: 0,
  blockQuote: false,
  doubleQuotedAsJSON: true,
  aliasDuplicateObjects: false,
  compat: "yaml-1.1",
} as const;

export function printed(value: unknown, indent = ""): string {
  const document = new Document(value, STYLE);
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === "string" && /\p{Cc}/u.test(node.value)) node.type = "QUOTE_DOUBLE";
    },
  });
  return document.toString(STYLE).replace(/(^|\n)(?=[^\n])/g, `$1${indent}`);
}

function inline(value: unknown): string {
  const flow = stringify(value, {
    ...STYLE,
    collectionStyle: "flow",
    flowCollectionPadding: false,
  }).trimEnd();
  return flow.includes("\n") ? JSON.stringify(value) : flow;
}
