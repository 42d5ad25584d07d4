import type { Node } from "web-tree-sitter";
import { NotUnderstood, plainWord, type SimpleCommand, type Word } from "./analysis.ts";
import { childrenOf, misread } from "./bash-syntax.ts";
import { cmdletEffect } from "./cmdlets.ts";
import { type Folders, readsOf, START, UNKNOWN_FOLDER, unite, usesOf, within } from "./folders.ts";

const CONTAINERS = /^(program|statement_list|pipeline|pipeline_chain|pipeline_chain_tail|empty_statement)$/;
const SEPARATORS = [";", "|", "&&", "||"];
const MOVES = ["cd", "sl", "chdir", "set-location"];
const RUNS_TEXT = /^(iex|invoke-expression|invoke-command|icm|powershell|pwsh|cmd|bash|sh|wsl)$/;

/** One argument, which is bare, in single quotes, or in double quotes with nothing to expand. */
const TOKEN =
  /(?:([\w./\\:*?=+%~^[\]-]+|\$null|[12*]?>>?(?:&1|\$null)?)|'((?:[^']|'')*)'|"([^"`$]*)")(?:[ \t]+|$)/y;

/**
 * The commands of a PowerShell line made of pipelines with plain arguments. Variables, script blocks
 * and subexpressions can call any .NET method, so a line that has one is not understood.
 */
export function powershellCommands(root: Node, source: string): SimpleCommand[] {
  // PowerShell takes typographic quotes and dashes for the plain ones.
  if (/[\u2013-\u201f]|--%/.test(source)) misread();

  const commands: SimpleCommand[] = [];
  let folders = START;
  let end = 0;
  let piped = false;

  for (const node of piecesOf(root)) {
    if (source.slice(end, node.startIndex).trim()) misread();
    end = node.endIndex;
    if (node.type === "command") folders = addCommand(commands, node.text.trim(), folders, piped);
    piped = node.type === "|";
  }
  if (source.slice(end).trim()) misread();
  return commands;
}

function piecesOf(node: Node): Node[] {
  if (node.type === "command" || SEPARATORS.includes(node.type)) return [node];
  if (CONTAINERS.test(node.type)) return childrenOf(node).flatMap(piecesOf);
  throw new NotUnderstood(`it uses a ${node.type.replaceAll("_", " ")}`);
}

function addCommand(commands: SimpleCommand[], text: string, folders: Folders, piped: boolean): Folders {
  const words: Word[] = [];
  const targets: Word[] = [];
  let redirecting = false;

  for (let at = 0; at < text.length; ) {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (!match) throw new NotUnderstood(`${JSON.stringify(text.slice(at, at + 40))} is not a plain argument`);
    at += match[0].length;

    const [, bare, single, double = ""] = match;
    const word = plainWord(bare ?? single?.replaceAll("''", "'") ?? double);
    // In quotes it is a value to a cmdlet, and would be taken here for a parameter.
    if (!bare && word.text.startsWith("-")) word.literal = false;

    if (bare?.includes(">")) redirecting = bare.endsWith(">");
    else {
      if (!redirecting) words.push(word);
      else if (bare !== "$null") targets.push(word);
      redirecting = false;
    }
  }

  const [program = misread(), ...args] = words;
  const name = program.text.toLowerCase().replace(/^(git|rg|powershell|pwsh|cmd|bash|wsl)\.exe$/, "$1");
  if (RUNS_TEXT.test(name)) throw new NotUnderstood(`${name} runs text as a command`);

  const effect = cmdletEffect(name, args, piped);
  const part = (texts: string[]) => ({ words: texts, text: texts.join(" "), wrapper: false });
  const texts = [name, ...args.map((word) => word.text)];
  commands.push({
    ...part(texts),
    readOnly: effect.readOnly,
    reads: readsOf(folders, effect.reads),
    writes: [],
  });
  for (const target of targets) {
    commands.push({
      ...part([">", target.text]),
      readOnly: false,
      reads: [],
      writes: usesOf(folders, target),
    });
  }

  if (/^(push|pop)(d|-location)$/.test(name)) return [UNKNOWN_FOLDER];
  if (!MOVES.includes(name)) return folders;
  const target = args.length > 0 && effect.readOnly ? effect.reads[0]?.word : undefined;
  return target && target.text !== "+" ? unite(folders, within(folders, target)) : [UNKNOWN_FOLDER];
}
