import { homedir } from "node:os";
import type { Node } from "web-tree-sitter";
import { NotUnderstood, type Word } from "./analysis.ts";
import { isPublicVariable } from "./variables.ts";

// Subscripts, arithmetic on variables and `${x@P}` can all run commands, so only plain forms pass.
const VARIABLE =
  /^\$(?:([A-Za-z_]\w*\b|[\d?#$!@*])(?!\[)|\{([A-Za-z_]\w*|\d)(?:(?::?-|##?|%%?)[\w./*-]*)?\})/;
const PLAIN_ARITHMETIC = /^\$\(\([\d\s+*/%-]+\)\)/;
const PLAIN_ANSI_STRING = /^\$'(?:[^'\\]|\\[^'])*'/;

export interface ScannedWord {
  word: Word;
  /** The `$(…)`, backticks and `<(…)` in it, which the caller must visit. */
  substitutions: Node[];
}

/**
 * Reads one word by the shell's own quoting rules. The grammar is made for colouring and is lenient:
 * it misses some substitutions and joins some lines. Wherever it disagrees with this, nothing is understood.
 */
export function scanWord(node: Node, inHeredoc = false): ScannedWord {
  const source = node.text;
  const parsed = new Map<number, Node>();
  for (const inner of node.descendantsOfType(["command_substitution", "process_substitution"])) {
    if (inner) parsed.set(inner.startIndex - node.startIndex + inner.text.search(/\S/), inner);
  }

  const word: Word = { text: "", literal: true, glob: false };
  const substitutions: Node[] = [];
  let unquoted = "";
  let quoted = inHeredoc;
  let at = 0;

  function unclear(): never {
    throw new NotUnderstood(`the word ${JSON.stringify(source.slice(0, 60))} is too intricate to check`);
  }

  function expand(): void {
    const rest = source.slice(at);
    const variable = VARIABLE.exec(rest);
    let text = (variable ??
      PLAIN_ARITHMETIC.exec(rest) ??
      (quoted ? null : PLAIN_ANSI_STRING.exec(rest)))?.[0];
    if (variable && !isPublicVariable(variable[1] ?? variable[2] ?? "")) word.revealing = true;

    if (text === undefined) {
      const inner = parsed.get(at) ?? unclear();
      text = inner.text.trimStart();
      if (text.startsWith("$((") || (text.startsWith("`") && /[`\\]/.test(text.slice(1, -1)))) unclear();
      substitutions.push(inner);
    }
    word.literal = false;
    word.text += text;
    at += text.length;
  }

  while (at < source.length) {
    const character = source.charAt(at);
    const next = source.charAt(at + 1);
    const plainDollar = next === "" || /[\s/|),.:%\]]/.test(next) || (quoted && /["']/.test(next));

    if (character === "\\") {
      if (next === "" || next === "\n") unclear();
      word.text += quoted && !'$`"\\'.includes(next) ? character + next : next;
      at += 2;
    } else if (character === "`" || (character === "$" && !plainDollar)) {
      expand();
    } else if (character === '"' && !inHeredoc) {
      quoted = !quoted;
      at++;
    } else if (quoted) {
      word.text += character;
      at++;
    } else if (character === "'") {
      const end = source.indexOf("'", at + 1);
      if (end < 0) unclear();
      word.text += source.slice(at + 1, end);
      at = end + 1;
    } else if ("<>".includes(character) && next === "(") {
      expand();
    } else {
      if (/[\s;&|<>()]/.test(character)) unclear();
      word.text += character;
      unquoted += character;
      at++;
    }
  }
  if (quoted !== inHeredoc || (!inHeredoc && source.startsWith("#"))) unclear();

  word.glob = /[*?[]/.test(unquoted) && !/^\[\[?$/.test(source);
  // Braces make several words, and zsh turns `=ls` into the path of ls.
  if (/\{.*(,|\.\.)/s.test(unquoted) || /^=[^=]/.test(source)) word.literal = false;
  if (/^~(\/|$)/.test(source)) word.text = homedir() + word.text.slice(1);
  else if (source.startsWith("~")) word.literal = false;
  return { word, substitutions };
}
