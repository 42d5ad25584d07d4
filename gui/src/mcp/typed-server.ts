import type { Params } from "../../../protocol/methods.ts";

const SECRET_NAME = /key|token|secret|pass|auth|cred|cookie/i;
const HAS_PASSWORD = /:\/\/[^/\s]*@/;

export const isAddress = (target: string): boolean => /^\s*(http|ws)s?:\/\//i.test(target);

/** A server as the user typed it. `pairs` has a command's variables or an address's headers, one a line. */
export function typedServer(name: string, target: string, pairs: string): Params<"mcp/add"> {
  const inputs: { name: string; value: string; secret: boolean }[] = [];
  // Its own, so that no key of another server is overwritten.
  const prefix = `MCP_${crypto.randomUUID().slice(0, 6)}`;

  const entries = pairs.split("\n").flatMap((line, at) => {
    if (line.trim() === "") return [];
    const [, key, , value = ""] = /^(?:export )?([\w-]+)\s*[=:]\s*(["']?)(.*)\2$/.exec(line.trim()) ?? [];
    if (!key) throw new Error(`Line ${at + 1} needs a name and a value, as in NAME=value.`);
    if (!SECRET_NAME.test(key) && !HAS_PASSWORD.test(value)) return [[key, value]];

    const stored = `${prefix}_${key.replaceAll("-", "_")}`.toUpperCase();
    inputs.push({ name: stored, value, secret: true });
    return [[key, `\${{ secrets.${stored} }}`]];
  });
  const given = entries.length > 0 ? Object.fromEntries(entries) : undefined;
  if (isAddress(target)) return { config: { name, url: target.trim(), headers: given }, inputs };

  const words = target.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  const [command, ...args] = words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
  return { config: { name, command, args, env: given }, inputs };
}
