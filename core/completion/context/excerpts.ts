import { depthOf } from "../shape/lexer.ts";

const MAX_DEFINITION_LINES = 12;
const MAX_OUTLINE_LINES = 30;
const WINDOW_LINES = 20;
const MIN_SHARED_WORDS = 2;

const DEFINES =
  /^(?:[\w()]+\s+)*?(?:function\*?|class|interface|type|enum|const|let|var|def|struct|trait|fn|record|object)\s+([\w$]+)|^(?:exports\.)?([\w$]+)\s*[:=]/;
const PUBLIC =
  /^(export\s|pub\s|module\.exports|(async )?def [^_]|class\s|typedef\s|struct\s|#define\s+\w+.|\w.*\(.*\);)/;

/** The start of each named definition. With no names, the heads of all that the file offers. */
export function definitionsIn(text: string, names: readonly string[]): string {
  const lines = text.split("\n");
  if (names.length === 0)
    return lines
      .filter((line) => PUBLIC.test(line))
      .slice(0, MAX_OUTLINE_LINES)
      .join("\n");

  const found = lines.flatMap((line, at) => {
    const match = line.length < 500 ? DEFINES.exec(line) : null;
    if (!names.includes(match?.[1] ?? match?.[2] ?? "")) return [];
    const body = lines.slice(at + 1, at + MAX_DEFINITION_LINES);
    const end = body.findIndex(
      (next, index) =>
        next.trim() && depthOf(next) === 0 && (index > 0 || next[0] !== "{") && next[0] !== ")",
    );
    const kept = end < 0 ? body : body.slice(0, end + Number(/^[}\]]/.test(body[end] ?? "")));
    return [line, ...kept].join("\n").trimEnd();
  });
  return found.join("\n");
}

export function wordsIn(text: string): Set<string> {
  return new Set(text.match(/[\p{L}_][\p{L}\d_]{3,}/gu));
}

/** The lines of a text that share the most words with the code at the cursor. */
export function likestPart(text: string, words: ReadonlySet<string>): string {
  const lines = text.split("\n");
  let best = { part: "", shared: MIN_SHARED_WORDS - 1 };
  for (let start = 0; start < lines.length; start += WINDOW_LINES / 2) {
    const part = lines.slice(start, start + WINDOW_LINES).join("\n");
    const shared = [...wordsIn(part)].filter((word) => words.has(word)).length;
    if (shared > best.shared) best = { part, shared };
  }
  return best.part.trim();
}
