import { isMapping, type KeyPath } from "./schema.ts";

const REFERENCE = /\$\{\{\s*secrets\.([\w.-]+)\s*\}\}|\$\{env:(\w+)\}/g;
export const SECRET_NAME = /(key|keyJson|token|secret|password|passphrase|authorization|cookie|_pat)$/i;

// Local servers take any word as a key. Masking such a word would garble the files that the model reads.
const MIN_SECRET_LENGTH = 8;
const STAND_IN =
  /^(lm-?studio|not[-_ ]?(needed|required)|(sk-)?no-key(-required)?|anything|placeholder|password|postgres|changeme)$/i;

export interface Expanded {
  value: unknown;
  /** What `${{ secrets.X }}` stood for. */
  secrets: string[];
  unset: { path: KeyPath; name: string }[];
}

export function referenceTo(name: string): string {
  return `\${{ secrets.${name} }}`;
}

/** The names that a value refers to, at any depth. */
export function referencedNames(value: unknown): string[] {
  if (typeof value === "object" && value !== null) return Object.values(value).flatMap(referencedNames);
  if (typeof value !== "string") return [];
  return Array.from(value.matchAll(REFERENCE), ([, secret, variable]) => secret ?? variable ?? "");
}

/** Fills in references, and lists those that are not set. */
export function expandReferences(
  root: unknown,
  at: KeyPath,
  lookUp: (name: string) => string | undefined,
): Expanded {
  const secrets: string[] = [];
  const unset: Expanded["unset"] = [];

  function expandText(text: string, path: KeyPath): string | undefined {
    const unsetBefore = unset.length;
    const result = text.replace(REFERENCE, (reference, secret?: string, variable?: string) => {
      const name = secret ?? variable ?? "";
      const value = lookUp(name);
      if (value === undefined) unset.push({ path, name });
      else if (secret) secrets.push(value);
      return value ?? reference;
    });
    // An address would fail its check while it holds a reference, and take the other models down with it.
    const isAddress = path.at(-1) === "apiBase" || path.at(-1) === "proxy";
    return unset.length > unsetBefore && isAddress ? undefined : result;
  }

  function expand(value: unknown, path: KeyPath): unknown {
    if (typeof value === "string") return expandText(value, path);
    if (Array.isArray(value)) return value.map((item, index) => expand(item, [...path, index]));
    if (!isMapping(value)) return value;
    const entries = Object.entries(value).map(([key, item]) => [key, expand(item, [...path, key])]);
    return Object.fromEntries(entries);
  }

  return { value: expand(root, at), secrets, unset };
}

/** Values that are secret by the name of their key or flag, and the passwords in addresses. */
export function findSecrets(value: unknown, key = ""): string[] {
  if (key === "args" && Array.isArray(value)) return [...findSecrets(value), ...secretArguments(value)];
  if (typeof value === "object" && value !== null) {
    return Object.entries(value).flatMap(([name, item]) => findSecrets(item, name));
  }
  if (typeof value !== "string" || value.includes("${")) return [];
  if (SECRET_NAME.test(key)) return [value.replace(/^(Bearer|Basic|Token) +/i, "")];

  const url = /^[\w+]+:\/\//.test(value) ? URL.parse(value) : null;
  if (!url) return [];
  // A development database is often the project's name twice over.
  const password = url.password && url.password !== url.username ? formsOfPassword(url) : [];
  return [...password, ...findSecrets(Object.fromEntries(url.searchParams))];
}

/** As written, as meant, and as HTTP sends it, since an error page may quote the request's headers. */
function formsOfPassword({ protocol, username, password }: URL): string[] {
  const plain = percentDecoded(password);
  if (!protocol.startsWith("http")) return [password, plain];
  return [password, plain, Buffer.from(`${percentDecoded(username)}:${plain}`).toString("base64")];
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Reads `--token x`, `--token=x`, `TOKEN=x` and `Authorization: x`. */
function secretArguments(args: unknown[]): string[] {
  const found = args.flatMap((word, index) => {
    if (typeof word !== "string") return [];
    const [, name, value] = /^([\w-]+)[=:] *(.+)/.exec(word) ?? [];
    return word.startsWith("-") && !name ? findSecrets(args[index + 1], word) : findSecrets(value, name);
  });
  // Flags such as --sort-key and --private-key take a word or a path.
  return found.filter((value) => /\d/.test(value) && !/^([-./~]|[a-z]:\\)/i.test(value));
}

/** Longest first, so that masking one leaves no part of another. */
export function worthMasking(values: string[]): string[] {
  return [...new Set(values.map((value) => value.trim()))]
    .filter((value) => value.length >= MIN_SECRET_LENGTH && !STAND_IN.test(value))
    .sort((a, b) => b.length - a.length);
}
