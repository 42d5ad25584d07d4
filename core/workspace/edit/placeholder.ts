import { splitLines } from "../text/lines.ts";

const OPENERS = String.raw`\{?\/\*+|\/\/+|#+|<!--|--|;+|%+|\(\*|'|rem\b`;
const COMMENT = new RegExp(`^(?:${OPENERS})`, "i");
const CLOSER = /(?:\*\/\}?|-->|\*\))$/;

const THING =
  "(?:code|file|contents?|implementations?|logic|methods?|functions?|class(?:es)?|imports?|components?|" +
  "tests?|lines|styles|config(?:uration)?|fields|properties|cases|routes|module|body|script|document|sections?|handlers)";
const OLD = "(?:existing|previous|original|remaining|other|unchanged|same|old|rest of)";
const SUBJECT = String.raw`(?:all |the |your )*${OLD}(?: [\w.]+){0,3}? ${THING}`;
const VERB = "(?:(?:remains?|stays?|is|are|left|kept) )?";
const SAME =
  "(?:unchanged|the same|same|as before|as is|as above|untouched|omitted)(?: as (?:before|above))?";
const TAIL = "(?: (?:here|below|above|for brevity))*";

const whole = (pattern: string) => new RegExp(`^(?:${pattern})$`);

/** These stand in for code wherever they are a whole comment. */
const PLAIN = whole(
  [
    `(?:${SUBJECT}|(?:the )?rest|everything else) ${VERB}${SAME}${TAIL}`,
    `(?:the )?rest of (?:the |your )?(?:existing |original )?(?:code|implementation|file(?= ))(?: (?:goes |continues )?here)?`,
    `(?:keep )?(?:the |your |all )*(?:existing|unchanged|original) ${THING} (?:goes )?here`,
    `keep (?:the |all )*existing code`,
    String.raw`(?:\w+ ){0,4}(?:omitted|truncated|unchanged) for brevity`,
  ].join("|"),
);

/** These are ordinary headings too, and stand in for code only beside an ellipsis. */
const WITH_ELLIPSIS = whole(
  `(?:keep )?${SUBJECT}(?: .{0,40})?|(?:the )?rest(?: of .{1,40})?|(?:${THING} )?${VERB}${SAME}${TAIL}|no changes?`,
);

/**
 * A line of `added` that stands in for code that was left out, such as "// ... rest unchanged".
 * One that `existing` already has is the user's own.
 */
export function findPlaceholder(added: string, existing: string): string | undefined {
  let own: Set<string> | undefined;
  for (const raw of splitLines(added)) {
    const line = raw.trim();
    if (line.length > 160 || !isPlaceholder(commentAfterCode(line) ?? line)) continue;
    own ??= new Set(splitLines(existing).map((text) => text.trim()));
    if (!own.has(line)) return line;
  }
  return undefined;
}

/** With no quote before it, a comment marker cannot be inside a string that starts on this line. */
function commentAfterCode(line: string): string | undefined {
  if (COMMENT.test(line) || line.startsWith("*")) return undefined;
  return /^[^"'`]*?\s(\/\*.*?\*\/|(?:\/\/|#) .*)/.exec(line)?.[1];
}

function isPlaceholder(line: string): boolean {
  if (/^rest of (?:the )?(?:code|file) (?:remains |is )?unchanged\.?$/i.test(line)) return true;
  const comment = COMMENT.test(line);
  if (!comment && !/^(?:\.\.\. |…|\[|\()/.test(line)) return false;
  // A quoted string, not a Basic comment.
  if (/^'.*'[,;]?$/.test(line)) return false;

  const body = line.replace(COMMENT, "").replace(CLOSER, "");
  const words = body
    .toLowerCase()
    .replace(/\.{2,}|\.(?!\w)|[…()[\],:]|\s-+\s/g, " ")
    .replace(/\s+/g, " ")
    .trim();
  if (PLAIN.test(words)) return true;

  // "[...rest]" and "(...existing)" are code.
  const ellipsis = comment
    ? /^\W*(?:\.\.\.|…)|(?:\.\.\.|…)\W*$/.test(body)
    : /(?:\.\.\.|…) \(?\w+ \w/.test(body);
  return ellipsis && WITH_ELLIPSIS.test(words);
}
