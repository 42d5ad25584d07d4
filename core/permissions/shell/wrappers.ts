import { isFixed, NotUnderstood, type Word } from "./analysis.ts";
import { has, type OptionSpec, parseOptions, valuesOf } from "./options.ts";
import { find } from "./search-programs.ts";
import { isHarmlessAssignment } from "./variables.ts";

/** What a program runs on behalf of its caller. */
export interface Wrapped {
  /** Whether the wrapper itself is harmless. */
  readOnly: boolean;
  commands: Word[][];
  script?: string;
  /** It runs in the shell itself, so a `cd` inside would last. */
  sameShell?: boolean;
  /** It runs in some other folder. */
  elsewhere?: boolean;
}

const FROM_INPUT: Word = { text: "{}", literal: false, glob: false };

const PREFIXES: Record<string, OptionSpec & { operands?: number; readOnly: boolean; sameShell?: boolean }> = {
  builtin: { readOnly: true, sameShell: true },
  command: { short: "vV", readOnly: true, sameShell: true },
  doas: { short: "nu:", readOnly: false },
  env: { short: "iu:", long: "ignore-environment unset=", readOnly: true },
  exec: { readOnly: true },
  nice: { short: "#n:", readOnly: true },
  // It may write nohup.out.
  nohup: { readOnly: false },
  setsid: { short: "fw", readOnly: false },
  stdbuf: { short: "i:o:e:", readOnly: true },
  sudo: { short: "EHnu:g:", readOnly: false },
  time: { short: "p", readOnly: true, sameShell: true },
  timeout: {
    short: "k:s:v",
    long: "kill-after= signal= foreground preserve-status",
    operands: 1,
    readOnly: true,
  },
  xargs: { short: "0rtI:L:n:P:d:", long: "null no-run-if-empty max-args= max-procs=", readOnly: true },
};

export function unwrap(name: string, args: Word[]): Wrapped | undefined {
  if (["sh", "bash", "dash", "zsh"].includes(name)) return shellScript(args);
  if (name === "find") return findActions(args);
  if (name === "eval") {
    if (!args.every(isFixed)) throw new NotUnderstood("eval runs text that is known only at run time");
    return {
      readOnly: false,
      commands: [],
      script: args.map((word) => word.text).join(" "),
      sameShell: true,
    };
  }
  return Object.hasOwn(PREFIXES, name) ? prefixed(name, args) : undefined;
}

function prefixed(name: string, args: Word[]): Wrapped | undefined {
  const { operands = 0, readOnly = false, sameShell, ...spec } = PREFIXES[name] ?? {};
  const parsed = parseOptions(args, { ...spec, leading: true });
  if (name === "command" && parsed.known && has(parsed, "v", "V")) return { readOnly, commands: [] };

  const rest = parsed.operands.slice(operands);
  const start = ["env", "sudo"].includes(name) ? rest.findIndex((word) => !word.text.includes("=")) : 0;
  let inner = start < 0 ? [] : rest.slice(start);
  if (!parsed.known || !args.slice(0, args.length - inner.length).every(isFixed)) {
    throw new NotUnderstood(`it is not clear what ${name} would run`);
  }
  if (inner.length === 0) return undefined;

  if (name === "xargs") {
    const slots = valuesOf(parsed, "I").map((word) => word.text);
    inner = [...inner.map((word) => filledIn(word, slots)), FROM_INPUT];
  }
  const harmless = rest.slice(0, start).every((word) => isHarmlessAssignment(word.text));
  return { readOnly: readOnly && harmless, commands: [inner], sameShell };
}

function filledIn(word: Word, slots: string[]): Word {
  return slots.some((slot) => word.text.includes(slot)) ? { ...word, literal: false } : word;
}

function shellScript(args: Word[]): Wrapped | undefined {
  const parsed = parseOptions(args, { short: "celuxo:", leading: true });
  if (!has(parsed, "c")) return undefined;

  const [script] = parsed.operands;
  if (!parsed.known || !script || !isFixed(script) || script.text.startsWith("+")) {
    throw new NotUnderstood("it starts a shell with a script or options that cannot be followed");
  }
  const plain = !has(parsed, "l") && valuesOf(parsed, "o").every((word) => word.text === "pipefail");
  return { readOnly: plain, commands: [], script: script.text };
}

/** `find -exec` always asks, but what it runs is listed, so that a deny rule sees it. */
function findActions(args: Word[]): Wrapped | undefined {
  if (find(args).readOnly) return undefined;

  const commands: Word[][] = [];
  let current: Word[] | undefined;
  for (const word of args) {
    if (word.text === ";" || (word.text === "+" && current?.at(-1)?.text === "{}")) current = undefined;
    else if (current) current.push(filledIn(word, ["{}"]));
    else if (/^-(exec|ok)(dir)?$/.test(word.text)) {
      current = [];
      commands.push(current);
    }
  }
  const elsewhere = args.some((word) => /^-(exec|ok)dir$/.test(word.text));
  return commands.length > 0 ? { readOnly: false, commands, elsewhere } : undefined;
}
