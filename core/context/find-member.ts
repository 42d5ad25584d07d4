import type { Definition } from "../../native/index.ts";
import { readIndexedText } from "../index/read-text.ts";
import { languageForPath } from "../syntax/languages.ts";
import { resolvePath } from "../workspace/workspace.ts";
import { isWithheld, linesOf } from "./attach-file.ts";
import type { ContextScope } from "./provider.ts";

const QUALIFIED = /(?:^|[.:#])([\p{L}\p{N}_$]+)(?:\.|::|#)([\p{L}\p{N}_$]+)$/u;
const MAX_FILES = 200;

/** The definition that `Class.method`, `Class::method` or `Class#method` names. The index has only bare names. */
export async function findMember(
  id: string,
  symbols: readonly Definition[],
  { workspace, signal }: ContextScope,
): Promise<Definition | undefined> {
  const [, owner, member] = QUALIFIED.exec(id) ?? [];
  if (!owner || !member) return undefined;

  const homes = new Set(symbols.filter(({ name }) => name === owner).map(({ path }) => path));
  const files = [
    ...Map.groupBy(
      symbols.filter(({ name }) => name === member),
      ({ path }) => path,
    ),
  ];
  files.sort(([a], [b]) => Number(homes.has(b)) - Number(homes.has(a)));

  for (const [name, members] of files.slice(0, MAX_FILES)) {
    signal.throwIfAborted();
    const path = resolvePath(workspace, name);
    const text = isWithheld(path, workspace) ? "" : await readIndexedText(path);
    if (!text.includes(owner)) continue;

    const language = languageForPath(path);
    const { definitions } = await import("../syntax/definitions.ts");
    const parsed = language && (await definitions(language, text, { signal }).catch(() => undefined));
    const isInside = (line: number): boolean => {
      if (!parsed)
        return (
          symbols.findLast((it) => it.path === name && it.kind === "type" && it.line < line)?.name === owner
        );
      const around = parsed.findLast(({ startLine, endLine }) => startLine < line && line <= endLine);
      return around !== undefined && ownWords(around.signature).includes(owner);
    };
    const found = members.find(
      ({ line }) => qualifier(linesOf(text, line, line), member) === owner || isInside(line),
    );
    if (found) return found;
  }
  return undefined;
}

function withoutTypeParameters(head: string): string {
  return head.replace(/<[^<>]*(<[^<>]*>[^<>]*)*>|\[[^[\]]*\]/g, "");
}

/** The words of a type's head, up to where it names what it derives from. */
function ownWords(signature: string): string[] {
  const [own = ""] = withoutTypeParameters(signature).split(
    /\b(?:extends|implements|where)\b|[(<]|(?<!:):(?!:)/,
  );
  return own.split(/[^\p{L}\p{N}_$]+/u);
}

/** The type that a method outside it names: `func (c *Cart) total`, `Cart::total` or `Cart.prototype.total`. */
function qualifier(line: string, member: string): string | undefined {
  const heads = withoutTypeParameters(line.slice(0, 400)).matchAll(
    /([\p{L}\p{N}_$]+)(?:\) |::?|(?:\.prototype)?\.)(?=([\p{L}\p{N}_$]+))/gu,
  );
  return [...heads].find(([, , name]) => name === member)?.[1];
}
