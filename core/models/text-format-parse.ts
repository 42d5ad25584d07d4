import { asObject } from "./json.ts";
import type { ToolCall, ToolSpec } from "./model.ts";

export type TextCall = Pick<ToolCall, "name" | "arguments" | "problem">;

/** `tags` is `<read_file><path>…`, and `function` is Qwen's `<function=read_file><parameter=path>…`. */
export type Style = "tags" | "function";

/** These hold a file's text, so they may hold any tag, and their last line end is their own. */
export const FILE_TEXT = new Set(["content", "diff"]);

const MALFORMED =
  "This call is incomplete or its tags do not match, so it was not run and nothing changed. " +
  "Send it again with each argument in its own tag, and every tag closed.";

/** Reads the call that `text` starts with. What cannot be read for certain becomes a call that will not run. */
export function readCall(
  text: string,
  style: Style,
  name: string,
  spec: ToolSpec | undefined,
): { call: TextCall; rest: string } {
  const start = text.indexOf(">") + 1;
  const close = style === "tags" ? `</${name}>` : "</function>";
  const end = closingAt(text, start, style === "tags" ? `<${name}>` : "<function=", close);
  const length = end === undefined ? text.length : end + close.length;
  const rest = text.slice(length);

  const values = end === undefined ? undefined : readValues(text.slice(start, end), style);
  if (!values) return { call: { name, arguments: text.slice(0, length), problem: MALFORMED }, rest };

  const properties = asObject(spec?.parameters.properties) ?? {};
  const entries = [...values].map(([key, value]) => [key, typed(value, asObject(properties[key])?.type)]);
  return { call: { name, arguments: JSON.stringify(Object.fromEntries(entries)) }, rest };
}

/** A file can hold whole calls, or just the end of one. So the call ends at the last closing tag before the next call. */
function closingAt(text: string, start: number, open: string, close: string): number | undefined {
  const tags = new RegExp(`${RegExp.escape(open)}(?:[\\w.-]+>)?\\s*(?=<)|${RegExp.escape(close)}`, "g");
  tags.lastIndex = start;
  let depth = 1;
  let end: number | undefined;
  for (const { 0: tag, index } of text.matchAll(tags)) {
    if (tag !== close) {
      if (end !== undefined) break;
      depth++;
    } else if (text.slice(0, index).trimEnd().endsWith(">") && --depth <= 0) {
      end = index;
    }
  }
  return end;
}

function readValues(body: string, style: Style): Map<string, string> | undefined {
  const opening = style === "tags" ? /^<([\w.-]+)>/ : /^<parameter=([\w.-]+)>/;
  const values = new Map<string, string>();

  for (let rest = body.trim(); rest !== ""; ) {
    const [tag, key] = opening.exec(rest) ?? [];
    if (!tag || !key || values.has(key)) return undefined;

    const close = style === "tags" ? `</${key}>` : "</parameter>";
    const isFileText = style === "tags" && FILE_TEXT.has(key);
    const end = isFileText
      ? rest.lastIndexOf(close)
      : valueEnd(rest, style === "tags" ? tag : "<parameter=", close, opening);
    if (end < 0) return undefined;

    const value = rest.slice(tag.length, end).replace(/^\r?\n/, "");
    const inner = isFileText ? value : value.replace(/\r?\n$/, "");
    values.set(key, key === "path" ? inner.trim() : inner);
    rest = rest.slice(end + close.length).trimStart();
  }
  return values;
}

/** The first closing tag that matches no tag inside the value and has only another argument after it. */
function valueEnd(text: string, open: string, close: string, opening: RegExp): number {
  let depth = 0;
  const tags = new RegExp(`${RegExp.escape(open)}|${RegExp.escape(close)}`, "g");
  for (const { 0: tag, index } of text.matchAll(tags)) {
    depth += tag === open ? 1 : -1;
    if (tag === open) continue;
    const after = text.slice(index + close.length).trimStart();
    if (depth <= 0 && (after === "" || opening.test(after))) return index;
  }
  return -1;
}

function typed(value: string, type: unknown): unknown {
  if (type === undefined || [type].flat().includes("string")) return value;
  try {
    return JSON.parse(value);
  } catch {
    // The tool's own check says what is wrong with it.
    return value;
  }
}
