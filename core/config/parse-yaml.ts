import { messageOf, UserError } from "../errors.ts";
import { isMapping } from "./schema.ts";

const MAX_DEPTH = 32;
const MAX_VALUES = 100_000;
const MAX_CHARACTERS = 8 * 1024 * 1024;

/** The runtime's parser is far quicker to start than the `yaml` package, which loads only to explain a fault. */
export async function parseYaml(text: string, path: string): Promise<Record<string, unknown>> {
  let value: unknown;
  let refusal: string | undefined;
  try {
    value = Bun.YAML.parse(text) ?? {};
  } catch (error) {
    refusal = messageOf(error);
  }

  if (refusal || !isMapping(value) || mayRepeatKey(text)) {
    const { syntaxFault } = await import("./locate.ts");
    const fault = syntaxFault(text);
    if (fault) throw new UserError("config", `${path} line ${fault.line}: ${fault.advice}`);
  }
  if (refusal && /alias/i.test(refusal)) throw tooLarge(path);
  if (refusal) throw new UserError("config", `${path} is not valid YAML. Check its indentation and quotes.`);
  if (!isMapping(value)) {
    throw new UserError("config", `${path} line 1: expected keys such as "models:" at the top level.`);
  }
  checkSize(value, path);
  return value;
}

/**
 * The runtime's parser lets the last of two equal keys win, which would drop a list of deny rules in
 * silence. This look at the lines may raise a false alarm; the full parser decides.
 */
function mayRepeatKey(text: string): boolean {
  if (/\{(?!\{|env:| *(secrets|inputs)\.)[^}]/.test(text)) return true;

  const open: { indent: number; keys: Set<string> }[] = [];
  for (const [, lead = "", key] of text.matchAll(/^( *(?:- +)*)(?:["']?([\w-]+)["']? *:)?/gm)) {
    const itemAt = lead.indexOf("-");
    if (itemAt < 0 && key === undefined) continue;
    while ((open.at(-1)?.indent ?? -1) > (itemAt < 0 ? lead.length : itemAt)) open.pop();
    if (key === undefined) continue;

    const mapping = open.at(-1);
    if (mapping?.indent !== lead.length) open.push({ indent: lead.length, keys: new Set([key]) });
    else if (mapping.keys.has(key)) return true;
    else mapping.keys.add(key);
  }
  return false;
}

/** Aliases let a small file stand for a huge or endless tree. */
function checkSize(root: unknown, path: string): void {
  let values = 0;
  let characters = 0;

  function visit(value: unknown, depth: number): void {
    if (depth > MAX_DEPTH) {
      const advice = "Look for an alias inside its own anchor.";
      throw new UserError("config", `${path} nests more than ${MAX_DEPTH} levels deep. ${advice}`);
    }
    if (typeof value === "string") characters += value.length;
    if (++values > MAX_VALUES || characters > MAX_CHARACTERS) throw tooLarge(path);
    if (typeof value !== "object" || value === null) return;
    for (const child of Object.values(value)) visit(child, depth + 1);
  }
  visit(root, 0);
}

function tooLarge(path: string): UserError {
  return new UserError("config", `${path} expands to more than 100,000 values or 8 MB. Use fewer aliases.`);
}
