import { readFile } from "node:fs/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Language, Node, Parser, Tree } from "web-tree-sitter";
import { type LanguageName, readGrammar } from "./languages.ts";

export type { Node as SyntaxNode };

export interface ParseOptions {
  signal?: AbortSignal;
  /** Counts parsing alone, not loading the grammar or waiting for the event loop. */
  timeLimitMs?: number;
}

/** The text is too long, or too slow, to parse. */
export class ParseLimitError extends Error {}

/** A tree takes many times the size of its text, and WebAssembly never gives memory back. */
export const MAX_PARSE_LENGTH = 1_000_000;
const TIME_LIMIT_MS = 3000;
const SLICE_MS = 8;

type Runtime = typeof import("web-tree-sitter");

// The library keeps one WebAssembly instance for the process, and cannot unload a grammar.
let runtime: Promise<Runtime> | undefined;
const grammars = new Map<LanguageName, Promise<Language>>();
let lastLoad: Promise<unknown> = Promise.resolve();

async function loadRuntime(): Promise<Runtime> {
  const library = await import("web-tree-sitter");
  const wasm = await import("web-tree-sitter/tree-sitter.wasm", { with: { type: "file" } });
  await library.Parser.init({ wasmBinary: await readFile(wasm.default), locateFile: () => wasm.default });
  return library;
}

function loadGrammar(library: Runtime, name: LanguageName): Promise<Language> {
  let grammar = grammars.get(name);
  if (!grammar) {
    // Grammars are linked through one table of symbols, so they load in turn.
    grammar = lastLoad.then(async () => library.Language.load(await readGrammar(name)));
    lastLoad = grammar.catch(() => grammars.delete(name));
    grammars.set(name, grammar);
  }
  return grammar;
}

/** A parser that was told to stop goes on from the same place when it is called again. */
async function parseInSlices(parser: Parser, text: string, options: ParseOptions): Promise<Tree> {
  const { signal, timeLimitMs = TIME_LIMIT_MS } = options;
  for (let spent = 0; ; ) {
    signal?.throwIfAborted();
    const start = performance.now();
    const tree = parser.parse(text, null, { progressCallback: () => performance.now() - start > SLICE_MS });
    if (tree) return tree;

    spent += performance.now() - start;
    if (spent > timeLimitMs) throw new ParseLimitError(`parsing took over ${timeLimitMs} ms`);
    await nextTurn();
  }
}

/**
 * Parses `text` and lends its tree to `use`. The tree is freed after, so return plain data, never a node.
 * Offsets count UTF-16 units, as strings do. Text with syntax errors still gives a tree: see `hasError`.
 */
export async function withTree<Result>(
  language: LanguageName,
  text: string,
  use: (root: Node) => Result | Promise<Result>,
  options: ParseOptions = {},
): Promise<Result> {
  if (text.length > MAX_PARSE_LENGTH) {
    throw new ParseLimitError(`over ${MAX_PARSE_LENGTH} characters, too long to parse`);
  }
  runtime ??= loadRuntime();
  const library = await runtime;
  const grammar = await loadGrammar(library, language);

  const parser = new library.Parser();
  let tree: Tree | undefined;
  try {
    tree = await parseInSlices(parser.setLanguage(grammar), text, options);
    return await use(tree.rootNode);
  } finally {
    tree?.delete();
    parser.delete();
  }
}
