import { basename, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Finder, fuzzyFinder } from "../../native/fuzzy.ts";
import type { Definition } from "../../native/index.ts";
import { UserError } from "../errors.ts";
import { readIndexedText } from "../index/read-text.ts";
import { languageForPath } from "../syntax/languages.ts";
import { displayPath, resolvePath } from "../workspace/workspace.ts";
import { checkAttachable, isWithheld, linesOf } from "./attach-file.ts";
import { findMember } from "./find-member.ts";
import type { ContextProvider, ContextScope } from "./provider.ts";

const MAX_SYMBOLS = 300_000;
const SYMBOLS_PER_TURN = 10_000;
const LIST_AGE_MS = 10_000;
/** For a language that has no parser. */
const LINES_OF_GUESS = 40;

async function symbolFinder(
  { workspace, indexes }: ContextScope,
  signal: AbortSignal,
): Promise<{ symbols: Definition[]; find: Finder<Definition> }> {
  const symbols: Definition[] = [];
  for (const index of (await indexes()).of(workspace)) {
    await index.refresh(signal);
    const prefix = index.root === workspace.root ? "" : index.root;
    for (const symbol of await index.definitions()) {
      if (symbols.length >= MAX_SYMBOLS) break;
      symbols.push(prefix ? { ...symbol, path: join(prefix, symbol.path) } : symbol);
      if (symbols.length % SYMBOLS_PER_TURN === 0) await nextTurn(undefined, { signal });
    }
  }
  return { symbols, find: fuzzyFinder(symbols, ({ name }) => name) };
}

function symbolsOf(scope: ContextScope): ReturnType<typeof symbolFinder> {
  return scope.cached("symbols", LIST_AGE_MS, (signal) => symbolFinder(scope, signal));
}

async function findSymbols(query: string, limit: number, scope: ContextScope): Promise<Definition[]> {
  const { workspace, signal } = scope;
  const { find } = await symbolsOf(scope);
  return (await find(query, 2 * limit, signal))
    .filter(({ path }) => !isWithheld(resolvePath(workspace, path), workspace))
    .slice(0, limit);
}

async function extentOf(path: string, text: string, line: number, signal: AbortSignal) {
  const language = languageForPath(path);
  const { definitions } = await import("../syntax/definitions.ts");
  const found = language ? await definitions(language, text, { signal }).catch(() => []) : [];
  const inmost = found.findLast(({ startLine, endLine }) => startLine <= line && line <= endLine);
  return (
    inmost ?? { startLine: line, endLine: Math.min(line + LINES_OF_GUESS, text.trimEnd().split("\n").length) }
  );
}

/** A choice's id is `name@path:line`. A name alone stands for its best definition, and so does `Class.method`. */
async function symbolFor(
  id: string,
  scope: ContextScope,
): Promise<Pick<Definition, "name" | "path" | "line">> {
  const [, name, path, line] = /^(.+?)@(.+):([1-9]\d{0,8})$/s.exec(id) ?? [];
  if (name && path) return { name, path, line: Number(line) };

  const near = await findSymbols(id, 5, scope);
  const exact =
    near.find((symbol) => symbol.name === id) ??
    (await findMember(id, (await symbolsOf(scope)).symbols, scope));
  if (exact) return exact;
  const advice = near[0] ? ` The nearest is ${near[0].name}.` : "";
  throw new UserError("notFound", `Nothing in the workspace defines "${id.slice(0, 100)}".${advice}`);
}

export const code: ContextProvider = {
  name: "code",
  title: "Symbol",
  description: "A function, class or type",
  kind: "submenu",

  search: async (query, limit, scope) =>
    (await findSymbols(query, limit, scope)).map(({ name, path, line }) => ({
      id: `${name}@${path}:${line}`,
      title: name,
      description: `${path}:${line}`,
    })),

  async resolve(id, scope) {
    const { workspace, signal } = scope;
    const symbol = await symbolFor(id, scope);
    const path = resolvePath(workspace, symbol.path);
    await checkAttachable(path, workspace);

    const text = await readIndexedText(path);
    const { startLine, endLine } = await extentOf(path, text, symbol.line, signal);
    const content = linesOf(text, startLine, endLine);
    if (!content.includes(symbol.name))
      throw new UserError("conflict", `${basename(path)} has just changed. Choose ${symbol.name} again.`);
    return [
      { name: symbol.name, description: displayPath(workspace, path), content, path, startLine, endLine },
    ];
  },
};
