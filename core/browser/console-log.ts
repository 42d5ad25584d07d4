import type { DevTools } from "./devtools.ts";

const MAX_LINES = 50;
const MAX_LINE_LENGTH = 500;

interface Remote {
  type: string;
  value?: unknown;
  description?: string;
  preview?: { subtype?: string; properties: { name: string; value?: string }[] };
}

interface Thrown {
  exceptionDetails: { text: string; exception?: Remote; url?: string; lineNumber: number };
}

function show({ type, value, description, preview }: Remote): string {
  if (preview && (!preview.subtype || preview.subtype === "array"))
    return `{${preview.properties.map(({ name, value }) => `${name}: ${value}`).join(", ")}}`;
  return description ?? (type === "undefined" ? type : String(value));
}

export interface ConsoleLog {
  add(line: string): void;
  /** The lines since the last time. */
  take(): string[];
}

/** Console messages, uncaught errors and failed requests. Of a flood it keeps the first, and errors before others. */
export function followConsole(devTools: DevTools): ConsoleLog {
  let lines: string[] = [];
  let dropped = 0;
  function add(line: string): void {
    if (lines.length >= MAX_LINES * (line.startsWith("error") ? 1.5 : 1)) dropped++;
    else lines.push(line.slice(0, MAX_LINE_LENGTH).toWellFormed());
  }

  devTools.on<{ type: string; args: Remote[] }>("Runtime.consoleAPICalled", ({ type, args }) =>
    add(`${type}: ${args.map(show).join(" ")}`),
  );
  devTools.on<Thrown>("Runtime.exceptionThrown", ({ exceptionDetails }) => {
    const { text, exception, url, lineNumber } = exceptionDetails;
    const thrown = exception ? show(exception) : "";
    // A script from another origin, which any file is, comes with no stack.
    const place = url && !thrown.includes(url) ? ` at ${url}:${lineNumber + 1}` : "";
    add(`error: ${text} ${thrown}${place}`);
  });
  devTools.on<{ entry: { level: string; text: string; url?: string } }>("Log.entryAdded", ({ entry }) => {
    const { level, text, url = "" } = entry;
    // The gate reports what it blocked, and no page asked for the icon.
    if (level === "verbose" || url.endsWith("/favicon.ico") || text.includes("BLOCKED_BY_CLIENT")) return;
    add(`${level}: ${text} ${url}`.trimEnd());
  });

  return {
    add,
    take() {
      const taken = dropped > 0 ? [...lines, `(+${dropped} more)`] : lines;
      [lines, dropped] = [[], 0];
      return taken;
    },
  };
}
