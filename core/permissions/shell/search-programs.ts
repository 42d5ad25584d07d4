import { type Effect, isFixed, mayBecomeOption, plainWord, type Word } from "./analysis.ts";
import { type Arguments, has, parseOptions, valuesOf } from "./options.ts";

const HERE = [plainWord(".")];

/** Splits the operands of a program that takes a pattern or a script first, unless `-e` gave it one. */
function scriptsAndFiles(parsed: Arguments, ...scriptOptions: string[]): [Word[], Word[]] {
  const given = valuesOf(parsed, ...scriptOptions);
  if (given.length > 0) return [given, parsed.operands];
  const scripts = parsed.operands.slice(0, 1);
  // An expansion can give several words, and all but the first would be files.
  return [scripts, parsed.operands.slice(scripts.every(isFixed) ? 1 : 0)];
}

const MATCHING = `ignore-case invert-match word-regexp line-regexp fixed-strings count line-number only-matching
  quiet files-with-matches files-without-match with-filename no-filename no-messages text null max-count=
  after-context= before-context= regexp=`;

export function grep(args: Word[]): Effect {
  const parsed = parseOptions(args, {
    short: "#abcEFGhHiIlLnoPqrsvwxzZA:B:C:e:m:",
    long: `${MATCHING} context color extended-regexp perl-regexp recursive include= exclude= exclude-dir= binary-files=`,
  });
  const [, files] = scriptsAndFiles(parsed, "e", "regexp");
  const recursive = has(parsed, "r", "R", "recursive");
  const paths = recursive && files.length === 0 ? HERE : files;

  // With an --exclude in front of it, an --include no longer keeps other files out.
  const included = has(parsed, "exclude") ? [] : valuesOf(parsed, "include");
  const narrows =
    included.length > 0 && included.every(({ text, literal }) => literal && /^[\w.*-]+$/.test(text));
  const reach = {
    recursive,
    followsLinks: has(parsed, "R"),
    onlyFiles: narrows ? included.map(({ text }) => text) : undefined,
    skipsFolders: valuesOf(parsed, "exclude-dir")
      .filter(isFixed)
      .map(({ text }) => text),
  };
  return { readOnly: parsed.known, reads: paths.map((word) => ({ word, ...reach })) };
}

export function ripgrep(args: Word[]): Effect {
  const parsed = parseOptions(args, {
    short: "0abcFHiIlnNopPqsSuUvwxA:B:C:d:e:g:m:M:r:t:T:",
    long: `${MATCHING} context= color= glob= iglob= type= type-not= replace= max-depth= max-columns= sort= files
      hidden no-ignore heading no-heading smart-case case-sensitive multiline multiline-dotall pcre2 json column
      count-matches no-line-number stats trim vimgrep`,
  });
  const namesOnly = has(parsed, "files");
  const files = namesOnly ? parsed.operands : scriptsAndFiles(parsed, "e", "regexp")[1];
  // A glob that includes a file overrides the ignore files.
  const includes = valuesOf(parsed, "g", "glob", "iglob").some((glob) => !glob.text.startsWith("!"));
  const skipsIgnored = !includes && !has(parsed, "u", "no-ignore");
  return {
    readOnly: parsed.known && !args.some(mayBecomeOption),
    reads: (files.length > 0 ? files : HERE).map((word) => ({
      word,
      recursive: true,
      namesOnly,
      skipsIgnored,
    })),
  };
}

// Versions of sed disagree on a slash inside brackets, so such a pattern does not match here.
const SED_PATTERN = String.raw`/(?:[^/\\[\n]|\\[^\n]|\[\^?(?:\[:[a-z]+:\]|[^/\\[\]^\n])+\])*/`;
const SED_ADDRESS = String.raw`(?:\d+|\$|${SED_PATTERN})`;
const SED_ACTION = String.raw`(?:[pdq=]|s${SED_PATTERN}(?:[^/\\\n]|\\[^\n])*/[gipI\d]*)`;
const SED_COMMAND = String.raw`(?:${SED_ADDRESS}(?:,(?:${SED_ADDRESS}|\+\d+))?!? ?)?${SED_ACTION}`;
const PRINTING_SED = new RegExp(`^${SED_COMMAND}(?:; ?${SED_COMMAND})*;?$`);

export function sed(args: Word[]): Effect {
  const parsed = parseOptions(args, { short: "nErze:", long: "quiet silent regexp-extended expression=" });
  const [scripts, files] = scriptsAndFiles(parsed, "e", "expression");
  const prints = scripts.every((script) => isFixed(script) && PRINTING_SED.test(script.text));
  return {
    readOnly:
      parsed.known && prints && !parsed.options.some(({ late }) => late) && !args.some(mayBecomeOption),
    reads: files.map((word) => ({ word })),
  };
}

/** A program whose script is harmless unless it matches `unsafe`. */
function scripted(parsed: Arguments, args: Word[], unsafe: RegExp): Effect {
  const [scripts, files] = scriptsAndFiles(parsed);
  const harmless = scripts.every((script) => isFixed(script) && !unsafe.test(script.text));
  return {
    readOnly: parsed.known && harmless && !args.some(mayBecomeOption),
    reads: files.map((word) => ({ word })),
  };
}

export function awk(args: Word[]): Effect {
  const parsed = parseOptions(args, { short: "F:", leading: true });
  const effect = scripted(parsed, args, /system|getline|ENVIRON|ARG[CV]|SYMTAB|[|@]|\\\n|print[^>]*>/);
  // gawk opens a network connection for a file under /inet.
  return { ...effect, readOnly: effect.readOnly && !args.some((word) => word.text.startsWith("/inet")) };
}

export function jq(args: Word[]): Effect {
  const parsed = parseOptions(args, {
    short: "cejMnrRsS",
    long: "raw-output compact-output slurp sort-keys",
  });
  return scripted(parsed, args, /\b(env|ENV|import|include|modulemeta)\b/);
}

const FIND_PLAIN = /^([()!]|-(a|and|o|or|not|print0?|prune|empty|depth|xdev|ls|quit|executable|readable))$/;
const FIND_VALUED =
  /^-(i?name|i?path|i?regex|regextype|type|(max|min)depth|size|[acm](time|min)|newer|perm|user|group|printf)$/;

export function find(args: Word[]): Effect {
  const split = args.findIndex((word) => /^(-|[(!]$)/.test(word.text));
  const roots = split < 0 ? args : args.slice(0, split);
  const expression = args.slice(roots.length);

  let readOnly = !roots.some(mayBecomeOption) && expression.every(isFixed);
  for (let at = 0; at < expression.length; at++) {
    const text = expression[at]?.text ?? "";
    if (FIND_VALUED.test(text)) at++;
    else if (!FIND_PLAIN.test(text)) readOnly = false;
  }
  const paths = roots.length > 0 ? roots : HERE;
  return { readOnly, reads: paths.map((word) => ({ word, recursive: true, namesOnly: true })) };
}
