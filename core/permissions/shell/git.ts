import { type Effect, isFixed, mayBecomeOption, plainWord, type Word, type WordRead } from "./analysis.ts";
import { START, within } from "./folders.ts";
import { type Arguments, has, type OptionSpec, parseOptions, valuesOf } from "./options.ts";

interface Subcommand extends OptionSpec {
  /** Whether it prints what is in files, and not only their names. */
  contents?: (args: Arguments) => boolean;
  /** Whether these arguments only look. */
  looks?: (args: Arguments) => boolean;
}

const SUMMARIES = [
  "stat",
  "shortstat",
  "numstat",
  "name-only",
  "name-status",
  "summary",
  "quiet",
  "no-patch",
];
const DIFF = `${SUMMARIES.join(" ")} patch unified cached staged color no-color word-diff color-words check raw
  exit-code diff-filter= find-renames no-renames no-ext-diff no-textconv ignore-all-space ignore-space-change
  ignore-blank-lines merge-base relative minimal patience histogram function-context`;
const HISTORY = `${DIFF} oneline graph decorate no-decorate all branches tags remotes pretty format abbrev-commit
  date= since= until= after= before= author= committer= grep= max-count= skip= reverse follow merges no-merges
  first-parent left-right count topo-order date-order regexp-ignore-case`;
const REFS = "list contains no-contains merged no-merged points-at= sort= format= color no-color";

/** Refused even where they look like the value of another option, which git may not take them for. */
const WRITES_OR_RUNS = /^--(out|ext|textc|open|conte|no-index|filters)/;

const asksForPatch = (args: Arguments) =>
  has(args, "p", "u", "U", "W", "patch", "unified", "word-diff", "color-words", "check", "function-context");
const patchByDefault = (args: Arguments) => asksForPatch(args) || !has(args, "s", ...SUMMARIES);
const lists = (args: Arguments) =>
  args.operands.length === 0 || has(args, "list", "contains", "no-contains", "merged", "no-merged");
const always = () => true;
const firstIs = (args: Arguments, ...names: (string | undefined)[]) => names.includes(args.operands[0]?.text);

const history = { short: "#bipsuwzMWU:n:S:G:", long: HISTORY };

const SUBCOMMANDS: Record<string, Subcommand> = {
  blame: { short: "elswMCL:", long: "porcelain line-porcelain date=", contents: always },
  branch: { short: "arv", long: `${REFS} all remotes verbose show-current`, looks: lists },
  "cat-file": { short: "epst", contents: always },
  "check-ignore": { short: "qv" },
  describe: { long: "tags always long abbrev dirty exact-match" },
  diff: { short: "bpsuwzMRWU:", long: DIFF, contents: patchByDefault },
  "for-each-ref": { long: `${REFS} count=` },
  grep: { short: "cEFhHiIlLnoPvwA:B:C:e:", long: "cached line-number ignore-case", contents: always },
  log: { ...history, contents: asksForPatch },
  "ls-files": {
    short: "cdimostuz",
    long: "cached deleted modified others stage ignored exclude-standard eol",
  },
  "ls-tree": { short: "dlrtz", long: "name-only long full-tree" },
  "merge-base": { short: "a", long: "is-ancestor fork-point" },
  reflog: { short: "#n:", long: "oneline date=", looks: (args) => firstIs(args, undefined, "show") },
  remote: { short: "v", long: "verbose", looks: (args) => firstIs(args, undefined, "get-url") },
  "rev-list": history,
  "rev-parse": {
    short: "q",
    long: "abbrev-ref short verify show-toplevel show-prefix git-dir is-inside-work-tree symbolic-full-name",
  },
  shortlog: { short: "#ens", long: "all no-merges since= summary numbered email" },
  show: { ...history, contents: (args) => patchByDefault(args) || args.operands.some(namesBlob) },
  "show-ref": { long: "heads tags verify" },
  "stash list": {},
  "stash show": { short: "p", long: DIFF, contents: asksForPatch },
  status: { short: "bsz", long: "short branch porcelain untracked-files ignored long" },
  tag: { short: "ln", long: REFS, looks: (args) => lists(args) || has(args, "l") },
  "worktree list": { long: "porcelain" },
};

function namesBlob(word: Word): boolean {
  return word.text.includes(":");
}

export function git(args: Word[]): Effect {
  const global = parseOptions(args, { short: "PC:", long: "no-pager no-optional-locks", leading: true });
  const [first, second] = global.operands.map((word) => word.text);
  const name = [`${first} ${second}`, first ?? ""].find((key) => Object.hasOwn(SUBCOMMANDS, key));
  const spec = name && SUBCOMMANDS[name];
  if (!name || !spec) return { readOnly: false, reads: [] };

  const own = global.operands.slice(name.split(" ").length);
  // `-uall` is one option.
  const parsed = parseOptions(
    own.filter((word) => !(name === "status" && /^-u(no|normal|all)?$/.test(word.text))),
    spec,
  );

  const namesOnly = !spec.contents?.(parsed);
  const operands = name === "grep" && !has(parsed, "e") ? parsed.operands.slice(1) : parsed.operands;
  const [folder = plainWord(".")] = valuesOf(global, "C").reduce((from, to) => within(from, to), START);
  const reads: WordRead[] = [plainWord("."), ...(namesOnly ? [] : operands.map(pathIn))]
    .flatMap((word) => within([folder], word))
    .map((word, at) => ({ word, recursive: true, namesOnly, skipsIgnored: true, repository: at === 0 }));

  const separator = own.findIndex((word) => word.text === "--");
  const fixed = own.every((word, at) => (separator >= 0 && at > separator) || !mayBecomeOption(word));
  const known =
    global.known &&
    parsed.known &&
    !own.some((word) => WRITES_OR_RUNS.test(word.text)) &&
    args.slice(0, args.length - own.length).every(isFixed);
  return { readOnly: known && fixed && (spec.looks?.(parsed) ?? true), reads };
}

/** The file in `HEAD:src/a.ts`. Git expands a quoted glob itself, and `:(icase)` and the like in its own way. */
function pathIn(word: Word): Word {
  if (/^[A-Za-z]:[/\\]/.test(word.text)) return word;
  const text = word.text.slice(word.text.lastIndexOf(":") + 1) || ".";
  return { text, literal: word.literal && !word.text.startsWith(":("), glob: /[*?[]/.test(text) };
}
