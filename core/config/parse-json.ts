import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { UserError } from "../errors.ts";
import { isMapping, type KeyPath } from "./schema.ts";

const MAX_DEPTH = 32;

const ADVICE: Record<string, string> = {
  CommaExpected: "a comma is missing before this. Add it.",
  ColonExpected: "a colon is missing after the key. Add it.",
  CloseBraceExpected: 'a "}" is missing. Add it.',
  CloseBracketExpected: 'a "]" is missing. Add it.',
  UnexpectedEndOfString: "a quote is left open. Close it.",
  InvalidEscapeCharacter: "a backslash starts an escape. Write two, or use a forward slash.",
  InvalidSymbol: "keys and text need straight double quotes. Add them.",
};

/** JSON with comments and trailing commas. A message never quotes the text, which may hold a key. */
export function parseJson(text: string, file: string) {
  const lineAt = (offset: number) => text.slice(0, offset).split("\n").length;
  const fail = (offset: number, advice: string): never => {
    throw new UserError("config", `${file} line ${lineAt(offset)}: ${advice}`);
  };
  const tooDeep = `it nests more than ${MAX_DEPTH} levels deep. Flatten it.`;

  const errors: ParseError[] = [];
  let tree: Node | undefined;
  try {
    tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  } catch {
    fail(0, tooDeep);
  }
  const [error] = errors;
  if (error)
    fail(error.offset, ADVICE[printParseErrorCode(error.error)] ?? "this is not valid JSON. Check it.");

  function check(node: Node, depth: number): void {
    if (depth > MAX_DEPTH) fail(node.offset, tooDeep);
    for (const child of node.children ?? []) check(child, depth + Number(node.type !== "property"));
  }
  if (tree) check(tree, 0);

  // The library's objects have no prototype.
  const root: unknown = tree ? JSON.parse(JSON.stringify(getNodeValue(tree))) : {};
  if (!isMapping(root)) return fail(0, 'expected an object with keys such as "models".');

  return {
    root,
    /** For a value that is missing, the line of what should hold it. */
    lineOf(path: KeyPath): number {
      for (let length = path.length; tree && length > 0; length--) {
        const node = findNodeAtLocation(tree, path.slice(0, length) as (string | number)[]);
        if (node) return lineAt(node.offset);
      }
      return 1;
    },
  };
}
