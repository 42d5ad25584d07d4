import { type Effect, isFixed, mayBecomeOption, plainWord, type Word, type WordRead } from "./analysis.ts";
import { git } from "./git.ts";
import { type Arguments, has, type OptionSpec, parseOptions } from "./options.ts";
import { awk, find, grep, jq, ripgrep, sed } from "./search-programs.ts";
import { isOwnVariable } from "./variables.ts";

type Program = (args: Word[]) => Effect;

interface Reader extends OptionSpec {
  /** No option of it writes or runs, so it does not matter what a variable or a glob turns into. */
  inert?: boolean;
  namesOnly?: boolean;
  /** With no operand it looks at the working folder. */
  here?: boolean;
  recursive?: (args: Arguments) => boolean;
  maxOperands?: number;
  refused?: RegExp;
}

/** A program whose operands are the files that it reads. */
function reader(spec: Reader): Program {
  return (args) => {
    const parsed = parseOptions(args, spec);
    const { operands, options } = parsed;
    const late = options.flatMap(({ value, late }) => (late && value ? [value] : []));
    const paths = spec.here && operands.length === 0 ? [plainWord(".")] : [...operands, ...late];
    const recursive = spec.recursive?.(parsed);
    const fewEnough =
      spec.maxOperands === undefined || (paths.length <= spec.maxOperands && args.every(isFixed));
    const refused = args.some((word) => spec.refused?.test(word.text));
    return {
      readOnly: parsed.known && !refused && fewEnough && (spec.inert || !args.some(mayBecomeOption)),
      reads: paths
        .filter((word) => word.text !== "-")
        .map((word): WordRead => ({ word, recursive, namesOnly: spec.namesOnly, followsLinks: true })),
    };
  };
}

/** A program that reads no file, and changes nothing when its arguments pass `check`. */
function fileless(check: (args: Word[]) => boolean = () => true): Program {
  return (args) => ({ readOnly: check(args), reads: [] });
}

function matching(pattern: RegExp): Program {
  return fileless((args) => args.every((word) => isFixed(word) && pattern.test(word.text)));
}

const always = () => true;
const checksum = reader({ short: "bt", inert: true });
const headOrTail = reader({ short: "#n:c:qv", long: "lines= bytes= quiet verbose", inert: true });

/** `-v` and the numeric comparisons can evaluate a subscript, and so run what is in it. */
const test: Program = (args) => ({
  readOnly: args.every((word) => isFixed(word) && /^(?!-)|^-[adefhLnorswxz]$/.test(word.text)),
  reads: args
    .filter((_, index) => /^-[defhLrswx]$/.test(args[index - 1]?.text ?? ""))
    .map((word) => ({ word, namesOnly: true })),
});

const date = fileless((args) => {
  const parsed = parseOptions(args, { short: "uRI", long: "utc iso-8601" });
  return parsed.known && args.every(isFixed) && parsed.operands.every((word) => word.text.startsWith("+"));
});

const read = fileless((args) => {
  const parsed = parseOptions(args, { short: "rd:" });

  return parsed.known && parsed.operands.every((word) => isFixed(word) && isOwnVariable(word.text));
});

// `-v` and `%n` assign to a variable, and zsh evaluates the argument of a numeric format.
const printf = fileless(
  ([format]) => !!format && isFixed(format) && /^(?!-)([^%\\]|%%|%-?\d*s|\\[nt\\])*$/.test(format.text),
);

const PROGRAMS: Record<string, Program> = {
  ":": fileless(),
  "[": test,
  "[[": test,
  awk,
  basename: fileless(),
  cat: reader({ short: "AbeEnstTuv", long: "number show-all", inert: true }),
  cksum: checksum,
  cmp: reader({ short: "bls", inert: true }),
  column: reader({ short: "ts:c:x", inert: true }),
  comm: reader({ short: "123", inert: true }),
  cut: reader({ short: "b:c:d:f:s", long: "delimiter= fields= characters= complement", inert: true }),
  date,
  df: reader({ short: "hkiPT", namesOnly: true }),
  // Given folders, it compares the files in them even without -r.
  diff: reader({ short: "abBciNqrsuwyU:", long: "brief unified recursive color", recursive: always }),
  dirname: fileless(),
  du: reader({
    short: "achkmsxd:",
    long: "max-depth= summarize human-readable",
    namesOnly: true,
    here: true,
    recursive: always,
    inert: true,
  }),
  echo: fileless(),
  egrep: grep,
  false: fileless(),
  fgrep: grep,
  file: reader({ short: "biL", long: "brief mime mime-type mime-encoding" }),
  find,
  git,
  grep,
  head: headOrTail,
  hexdump: reader({ short: "Ccvn:s:", inert: true }),
  hostname: fileless((args) => args.length === 0),
  id: matching(/^-[ugnG]+$/),
  jq,
  ls: reader({
    short: "1aAbBcCdfFgGhiklmnopqrRsStuUvxX",
    long: "all almost-all color human-readable recursive group-directories-first full-time sort= time-style=",
    namesOnly: true,
    here: true,
    recursive: (args) => has(args, "R", "recursive"),
    inert: true,
  }),
  md5sum: checksum,
  nl: reader({ short: "b:n:s:v:w:", inert: true }),
  nproc: matching(/^--all$/),
  od: reader({ short: "abcdxvA:j:N:t:", inert: true }),
  paste: reader({ short: "sd:", inert: true }),
  printf,
  pwd: matching(/^-[LP]$/),
  read,
  readlink: reader({ short: "efmn", namesOnly: true, inert: true }),
  realpath: reader({ short: "emsq", namesOnly: true, inert: true }),
  rev: reader({ inert: true }),
  rg: ripgrep,
  sed,
  seq: matching(/^-?[\d.]+$/),
  set: fileless(
    (args) =>
      args.length > 0 && args.every(({ text }) => /^(-[eux]*o?|pipefail)$/.test(text) && text !== "-"),
  ),
  sha1sum: checksum,
  sha256sum: checksum,
  shasum: reader({ short: "a:bt", inert: true }),
  sleep: matching(/^[\d.]+[smh]?$/),
  sort: reader({ short: "bdfghMnrsuVzk:t:", long: "reverse unique numeric-sort key= field-separator=" }),
  stat: reader({ short: "Lc:", long: "format= printf=", namesOnly: true, inert: true }),
  tac: reader({ inert: true }),
  tail: headOrTail,
  test,
  tr: fileless(),
  tree: reader({
    short: "adfFhisCL:I:P:",
    // In `-Lo 1 x` it reads the o as one more option, and writes x.
    refused: /^-\w*[LIP]\D/,
    long: "dirsfirst gitignore noreport prune",
    namesOnly: true,
    here: true,
    recursive: always,
  }),
  true: fileless(),
  type: matching(/^[\w.+-]+$/),
  uname: matching(/^-[amnoprsv]+$/),
  // The second operand is a file to write.
  uniq: reader({ short: "cdiuf:s:", long: "count", leading: true, maxOperands: 1 }),
  wc: reader({ short: "clLmw", long: "lines words bytes chars", inert: true }),
  which: matching(/^[\w.+-]+$/),
  whoami: fileless((args) => args.length === 0),
};

/** Left out are those that fetch or run a toolchain that the project names: cargo, go, yarn, pnpm. */
const TELL_VERSION = [
  "node",
  "npm",
  "python",
  "python3",
  "ruby",
  "gcc",
  "clang",
  "make",
  "cmake",
  "git",
  "rg",
];

/** What a program does with these arguments. One that is not listed may do anything. */
export function effectOf(name: string, args: Word[]): Effect {
  if (TELL_VERSION.includes(name) && args.length === 1 && args[0]?.text === "--version") {
    return { readOnly: true, reads: [] };
  }
  const program = Object.hasOwn(PROGRAMS, name) ? PROGRAMS[name] : undefined;
  return program?.(args) ?? { readOnly: false, reads: [] };
}
