import { argumentText, asText, parseObject } from "./json.ts";
import type { TextCall } from "./text-format-parse.ts";

export const HERMES_OPEN = "<tool_call>";
export const HERMES_CLOSE = "</tool_call>";

/** Reads the `<tool_call>{…}</tool_call>` that `text` starts with. With no tool named, there is no call. */
export function readHermesCall(text: string): { call?: TextCall; rest: string } {
  // A stray quote hides the closing tag, and servers that stop at that tag leave it out.
  const visible = closingTagAt(text);
  const isOpen = visible < 0 && parseObject(text.slice(HERMES_OPEN.length));
  const end = visible >= 0 || isOpen ? visible : text.lastIndexOf(HERMES_CLOSE);
  if (end < 0) return { call: callIn(text.slice(HERMES_OPEN.length)), rest: "" };
  return { call: callIn(text.slice(HERMES_OPEN.length, end)), rest: text.slice(end + HERMES_CLOSE.length) };
}

/** Skips JSON strings, because a file that the model writes may itself hold the closing tag. */
function closingTagAt(text: string): number {
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === "\\" && inString) at++;
    else if (character === '"') inString = !inString;
    else if (character === "<" && !inString && text.startsWith(HERMES_CLOSE, at)) return at;
  }
  return -1;
}

function callIn(body: string): TextCall | undefined {
  const whole = parseObject(body);
  if (whole) {
    const name = asText(whole.name);
    return name ? { name, arguments: argumentText(whole.arguments ?? whole.parameters) || "{}" } : undefined;
  }
  // Broken JSON that names a tool is still a call. Its arguments stay broken, so it is answered and not run.
  const name = /^\s*\{\s*["']name["']\s*:\s*["']([\w.-]+)["']/.exec(body)?.[1];
  return name ? { name, arguments: body.trim() } : undefined;
}
