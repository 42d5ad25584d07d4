import { DEFINITION_RULES } from "./definition-rules.ts";
import type { LanguageName } from "./languages.ts";
import { type ParseOptions, type SyntaxNode, withTree } from "./tree.ts";

export interface Definition {
  /** The head of the definition on one line, such as `def area(self) -> float`. */
  signature: string;
  /** From 1, and both included. */
  startLine: number;
  endLine: number;
  /** How many definitions enclose this one. */
  depth: number;
}

const MAX_SIGNATURE = 140;
const MAX_NESTING = 40;
const MAX_DEFINITIONS = 5000;

/** Wrappers whose first words, such as `export const` or a return type, belong to the definition inside. */
const PREFIXES =
  /^(export_statement|(lexical_|variable_|type_|field_)?declaration|(pointer|reference)_declarator)$/;
const FUNCTION_VALUES = /^(arrow_function|function_expression|generator_function|class)$/;
/** A line break inside a list of parameters does not count. */
const BLOCK_OR_NEXT_LINE = /(\s\{|(?<![(,]\s*)\n(?!\s*\))).*/s;
const ANNOTATIONS = /^(decorator|attribute_list|(marker_)?annotation)$/;

/** The classes, functions and types of a text, in order. What is local to a function is left out. */
export async function definitions(
  language: LanguageName,
  text: string,
  options?: ParseOptions,
): Promise<Definition[]> {
  const { scopes, leaves, wrappers } = DEFINITION_RULES[language];
  const found: Definition[] = [];

  function visit(parent: SyntaxNode, depth: number, nesting: number, prefix?: SyntaxNode): void {
    if (nesting > MAX_NESTING) return;
    for (const node of parent.namedChildren) {
      if (!node || found.length >= MAX_DEFINITIONS) return;
      const { type } = node;

      if (wrappers.has(type)) {
        visit(node, depth, nesting + 1, PREFIXES.test(type) ? (prefix ?? node) : undefined);
      } else if ((scopes.has(type) || leaves.has(type)) && defines(node)) {
        found.push(describe(text, node, prefix, depth));
        prefix = undefined;
        if (scopes.has(type)) visit(node, depth + 1, nesting + 1);
      }
    }
  }

  await withTree(language, text, (root) => visit(root, 0, 0), options);
  return found;
}

function valueIn(node: SyntaxNode): SyntaxNode | null {
  return node.childForFieldName("value") ?? node.childForFieldName("right");
}

/** Some types of node serve both to define a thing and to use one. */
function defines(node: SyntaxNode): boolean {
  switch (node.type) {
    case "class_specifier":
    case "struct_specifier":
    case "union_specifier":
    case "enum_specifier":
      return node.childForFieldName("body") !== null;
    case "variable_declarator":
      return (
        node.childForFieldName("name")?.type === "identifier" && valueIn(node)?.firstChild?.text !== "require"
      );
    case "function_expression":
    case "arrow_function":
      return node.parent?.type === "export_statement";
    case "assignment_expression":
      return FUNCTION_VALUES.test(valueIn(node)?.type ?? "") || valueIn(node)?.type === "object";
    case "pair":
    case "field_definition":
    case "public_field_definition":
      return FUNCTION_VALUES.test(valueIn(node)?.type ?? "");
    default:
      return true;
  }
}

function describe(text: string, node: SyntaxNode, prefix: SyntaxNode | undefined, depth: number): Definition {
  const first = prefix?.startPosition.row === node.startPosition.row ? prefix : firstWord(node);
  const head = headOf(text, node, first.startIndex)
    .replace(/\s+/g, " ")
    .replace(/(?<=\() |,? (?=\))/g, "")
    .replace(/ ?(=>|[:;={])? ?$/, "");

  const { row, column } = node.endPosition;
  return {
    signature: head.length > MAX_SIGNATURE ? `${head.slice(0, MAX_SIGNATURE).toWellFormed()}…` : head,
    startLine: first.startPosition.row + 1,
    endLine: column === 0 ? row : row + 1,
    depth,
  };
}

function headOf(text: string, node: SyntaxNode, start: number): string {
  const upTo = (end: number): string => text.slice(start, Math.min(end, start + 4 * MAX_SIGNATURE));

  // In C, the name of `typedef struct { … } point` comes last.
  const fields = node.type === "type_definition" && node.childForFieldName("type")?.childForFieldName("body");
  if (fields) return upTo(fields.startIndex) + (node.childForFieldName("declarator")?.text ?? "");

  const value = valueIn(node);
  let body = (value && FUNCTION_VALUES.test(value.type) ? value : node).childForFieldName("body");
  while (body?.previousSibling?.type === "comment") body = body.previousSibling;
  if (body) return upTo(body.startIndex);

  // A constant is shown without its value, which may be a credential.
  return upTo(value?.startIndex ?? node.endIndex).replace(BLOCK_OR_NEXT_LINE, "");
}

/** Where a definition starts, after its annotations. */
function firstWord(node: SyntaxNode): SyntaxNode {
  const parts = node.children.flatMap((child) => (child?.type === "modifiers" ? child.children : [child]));
  const index = parts.findIndex((part) => part && !ANNOTATIONS.test(part.type));
  return (index > 0 && parts[index]) || node;
}
