import { type Effect, plainWord, type Word } from "./analysis.ts";
import { effectOf } from "./programs.ts";

interface Cmdlet {
  names: string;
  switches?: string;
  /** Parameters that take a value which is not a path. */
  values?: string;
  reads?: "names" | "contents";
  /** Its first positional argument is a pattern. */
  pattern?: boolean;
}

const CMDLETS: Cmdlet[] = [
  {
    names: "get-childitem gci ls dir",
    switches: "recurse force file directory name",
    values: "filter include exclude depth",
    reads: "names",
  },
  {
    names: "get-content gc cat type",
    switches: "raw",
    values: "totalcount head first tail encoding",
    reads: "contents",
  },
  { names: "get-item gi test-path resolve-path set-location cd sl chdir", reads: "names" },
  { names: "get-filehash", values: "algorithm", reads: "contents" },
  {
    names: "select-string sls",
    switches: "simplematch casesensitive list notmatch allmatches",
    values: "pattern context",
    reads: "contents",
    pattern: true,
  },
  { names: "select-object select", switches: "unique", values: "first last skip property expandproperty" },
  { names: "sort-object", switches: "descending unique", values: "property" },
  { names: "measure-object measure", switches: "line word character sum" },
  { names: "format-table ft format-list fl", switches: "autosize" },
  { names: "get-location pwd gl get-date write-output echo write-host out-string out-null" },
];

/** Drives such as `env:` and `hklm:` are not files, and a share (`\\host`) is a connection. */
const NOT_A_FILE = /^(?![a-z]:[/\\]).*:|^[/\\]{2}/i;

const listed = (list: string | undefined, name: string) => list?.split(" ").includes(name) ?? false;

/** What a PowerShell command does. `piped` is whether another command feeds it. */
export function cmdletEffect(name: string, args: Word[], piped: boolean): Effect {
  if (name === "git" || name === "rg") {
    // Windows PowerShell hands these to a program in a way that lets one argument become several.
    const splits = args.some((word) => word.text === "" || /"|\s.*\\$/.test(word.text));
    const effect = effectOf(name, args);
    return { ...effect, readOnly: effect.readOnly && !splits };
  }
  const cmdlet = CMDLETS.find(({ names }) => listed(names, name));
  if (!cmdlet) return { readOnly: false, reads: [] };

  let readOnly = args.every((word) => word.literal);
  const given: string[] = [];
  const positional: Word[] = [];
  const paths: Word[] = [];
  const queue = [...args];
  for (let word = queue.shift(); word; word = queue.shift()) {
    if (!word.text.startsWith("-")) {
      positional.push(word);
      continue;
    }
    const parameter = word.text.slice(1).toLowerCase();
    given.push(parameter);
    if (listed("path literalpath", parameter)) paths.push(...queue.splice(0, 1));
    else if (listed(`${cmdlet.values} erroraction`, parameter)) queue.shift();
    else if (!listed(cmdlet.switches, parameter)) readOnly = false;
  }
  if (!cmdlet.reads) return { readOnly, reads: [] };

  paths.push(...positional.slice(cmdlet.pattern && !given.includes("pattern") ? 1 : 0));
  // A pipe may carry files, which it would then open.
  if (piped) paths.push({ text: "$input", literal: false, glob: false });
  if (paths.length === 0) paths.push(plainWord("."));

  const recursive = given.includes("recurse") || given.includes("depth");
  return {
    readOnly: readOnly && !paths.some((word) => NOT_A_FILE.test(word.text)),
    reads: paths.map((word) => ({
      word: { ...word, literal: word.literal && !word.text.startsWith("~"), glob: /[*?[]/.test(word.text) },
      recursive,
      namesOnly: cmdlet.reads === "names",
    })),
  };
}
