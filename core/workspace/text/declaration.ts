import { isUtf16, strictDecoder } from "./encoding.ts";

const DECLARATIONS = [
  // Python, Ruby, Emacs and Vim: a comment on one of the first two lines.
  /^(?:.*\r?\n)?[ \t]*(?:#|\/\/|\/\*|--|;|%|<!--|").*?coding[ \t]*[:=][ \t]*([\w-]+)/,
  /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)/,
  /^@charset\s+["']([\w-]+)/,
  /^\s*<(?:[\s\S]*<)?(?:meta\s|%@)[^>]*charset\s*=\s*["']?([\w-]+)/i,
];

/** Names that programming languages use and the Encoding Standard lacks. */
const ALIASES: Record<string, string> = {
  cp874: "windows-874",
  cp932: "shift_jis",
  cp936: "gbk",
  cp949: "euc-kr",
  cp950: "big5",
  eucjp: "euc-jp",
  euckr: "euc-kr",
  latin9: "iso-8859-15",
  macroman: "macintosh",
  shiftjis: "shift_jis",
};

/** The legacy encoding that the start of a file names, if it is one that can be edited in place. */
export function declaredEncoding(head: Buffer): string | undefined {
  const text = head.toString("latin1", 0, 1024);
  if (!/coding|charset/i.test(text)) return undefined;

  const label = DECLARATIONS.map((pattern) => pattern.exec(text)?.[1]).find(Boolean);
  if (!label) return undefined;

  const dashed = label
    .toLowerCase()
    .replace(/-(?:unix|dos|mac)$/, "")
    .replaceAll("_", "-");
  const bare = dashed.replaceAll("-", "");
  // The standard reads "ascii" as Windows-1252, which its author did not ask for.
  if (bare.endsWith("ascii")) return undefined;

  const name = [ALIASES[bare] ?? dashed, bare].map(standardName).find(Boolean);
  if (!name || isUtf16(name) || ["utf-8", "iso-2022-jp", "x-user-defined"].includes(name)) return undefined;
  return name;
}

function standardName(label: string): string | undefined {
  try {
    return strictDecoder(label).encoding;
  } catch {
    return undefined;
  }
}
