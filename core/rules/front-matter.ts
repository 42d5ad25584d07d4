const MAX_LENGTH = 16_000;
const BLOCK = /^\s*---[ \t]*\n(.*?)^(?:---|\.\.\.)[ \t]*$/msy;
const FIELD = /^[ \t]*([\w-]+)[ \t]*:(.*)$/;
const LIST_ITEM = /^[ \t]*-[ \t]+(.*)$/;

/** Splits off the YAML at the head of a Markdown text with LF line ends. The keys are in lower case. */
export function splitFrontMatter(text: string): { fields: Record<string, unknown>; body: string } {
  const [block, head = ""] = new RegExp(BLOCK).exec(text.slice(0, MAX_LENGTH)) ?? [];
  const yaml = head.replaceAll("\u00a0", " ").replace(/[“”]/g, '"');
  const fields = Object.entries(asYaml(yaml) ?? byLine(yaml));
  // Two rulers with prose between them are part of the text.
  if (!block || (fields.length === 0 && yaml.trim() !== "")) return { fields: {}, body: text.trim() };

  return {
    fields: Object.fromEntries(fields.map(([key, value]) => [key.toLowerCase(), value])),
    body: text.slice(block.length).trim(),
  };
}

function asYaml(yaml: string): object | undefined {
  try {
    const value = Bun.YAML.parse(yaml);
    return typeof value === "object" && value !== null && !Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** People write `globs: *.ts` and `description: Use for: tests`. Neither is YAML, and both are plain. */
function byLine(yaml: string): Record<string, string | string[]> {
  const fields = new Map<string, string | string[]>();
  let last: string | undefined;

  for (const line of yaml.split("\n")) {
    const before = last === undefined ? undefined : fields.get(last);
    const item = LIST_ITEM.exec(line)?.[1];
    const [, key, value = ""] = FIELD.exec(line) ?? [];
    if (last !== undefined && item !== undefined) {
      fields.set(last, [...(Array.isArray(before) ? before : []), unquoted(item)]);
    } else if (key !== undefined) {
      last = key;
      const list = /^\[(.*)\]$/.exec(value.trim())?.[1];
      fields.set(key, list === undefined ? unquoted(value.replace(/^\s*[>|]-?\s*$/, "")) : splitList(list));
    } else if (last !== undefined && typeof before === "string" && /^\s/.test(line)) {
      fields.set(last, `${before} ${line.trim()}`.trim());
    }
  }
  return Object.fromEntries(fields);
}

/** Splits at the commas that are outside braces. */
export function splitList(list: string): string[] {
  return (list.match(/(?:\{[^{}]*\}|[^,])+/g) ?? []).map(unquoted).filter(Boolean);
}

function unquoted(value: string): string {
  return value.trim().replace(/^(["'])(.*)\1$/, "$2");
}
