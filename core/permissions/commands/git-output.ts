import { resolve } from "node:path";
import { askGit } from "./ask-git.ts";

/** Options that would print other things among the names, or leave out the old name of a renamed file. */
const DECORATION = /^(--(oneline|graph|pretty|format|color|find-renames|check|name-status)(=.*)?|-M\d*)$/;

/** The arguments of git from its subcommand on. */
export function splitGit(args: string[]): string[] {
  let at = 0;
  while (args[at]?.startsWith("-"))
    at += /^(-P*[Cc]|--(git-dir|work-tree|namespace))$/.test(args[at] ?? "") ? 2 : 1;
  return args.slice(at);
}

/**
 * The files whose contents a read-only git command would print, beyond those that it names. It is run once
 * for their names alone. Undefined when that cannot be known.
 */
export async function filesShownByGit(
  folder: string,
  args: string[],
  signal: AbortSignal,
): Promise<string[] | undefined> {
  const [subcommand = "", ...rest] = splitGit(args);
  const operands = rest.filter((word) => !word.startsWith("-"));
  const namesFile = (word: string) => /^[^-][^:]*:|^:[^!^/(]/.test(word);

  if (subcommand === "blame") return [];
  if (subcommand === "cat-file")
    return operands.some(namesFile) || (!rest.includes("-p") && operands.length < 2) ? [] : undefined;
  if (subcommand === "show" && operands.length > 0 && operands.every(namesFile)) return [];

  const isGrep = subcommand === "grep";
  const head = subcommand === "stash" ? [subcommand, ...rest.splice(0, 1)] : [subcommand];
  const listing = isGrep
    ? ["-l", "-z", "--full-name", ...rest]
    : ["--name-only", "-z", "--no-renames", "--format=", ...rest.filter((word) => !DECORATION.test(word))];

  const [top, names] = await Promise.all([
    askGit(folder, ["rev-parse", "--show-toplevel"], signal),
    askGit(folder, [...head, ...listing], signal),
  ]);
  // What does not end as a name does is the content of a file that was named by its hash.
  if (!top || !names || !/(^|\0)\n*$/.test(names.output)) return undefined;

  const bases = top.ok ? [top.output.replace(/\n$/, "")] : [folder];
  if (rest.includes("--relative")) bases.push(folder);
  return [...new Set(names.output.split(/[\0\n]/))]
    .filter(Boolean)
    .flatMap((name) => (isGrep ? [name, name.slice(name.indexOf(":") + 1)] : [name]))
    .flatMap((name) => bases.map((base) => resolve(base, name)));
}
