import { isFixed, type Word } from "./analysis.ts";

/** Options are listed by what is allowed, so a new or abbreviated one is never taken for harmless. */
export interface OptionSpec {
  /** Letters as for getopt: a colon follows one that takes a value. `#` allows `-20`. */
  short?: string;
  /** Names without dashes. `name=` takes a value; any other may have one attached. */
  long?: string;
  /** Options end at the first operand, as they do for a program that runs another. */
  leading?: boolean;
}

export interface Option {
  name: string;
  value?: Word;
  /** Its value is a separate word after an operand, which BSD programs take for one more operand. */
  late?: boolean;
}

export interface Arguments {
  options: Option[];
  operands: Word[];
  /** Every option is in the spec, and no value can turn into several words. */
  known: boolean;
}

export function parseOptions(args: Word[], { short = "", long = "", leading }: OptionSpec): Arguments {
  const parsed: Arguments = { options: [], operands: [], known: true };
  const names = long.split(/\s+/);
  let next = 0;

  function takeValue(name: string): void {
    const value = args[next++];
    if (!value || !isFixed(value)) parsed.known = false;
    parsed.options.push({ name, value, late: parsed.operands.length > 0 });
  }

  function readLong(word: Word): void {
    const [name = "", ...value] = word.text.slice(2).split("=");
    if (!name || (!names.includes(name) && !names.includes(`${name}=`))) parsed.known = false;
    if (value.length > 0) parsed.options.push({ name, value: { ...word, text: value.join("=") } });
    else if (names.includes(`${name}=`)) takeValue(name);
    else parsed.options.push({ name });
  }

  function readShort(word: Word): void {
    for (let at = 1; at < word.text.length; at++) {
      const name = word.text.charAt(at);
      if (short.includes(`${name}:`)) {
        const text = word.text.slice(at + 1);
        if (text) parsed.options.push({ name, value: { ...word, text } });
        else takeValue(name);
        return;
      }
      if (!/[a-z\d]/i.test(name) || !short.includes(name)) parsed.known = false;
      parsed.options.push({ name });
    }
  }

  for (let word = args[next++]; word; word = args[next++]) {
    const isOption = word.text.startsWith("-") && word.text !== "-";
    if (word.text === "--" || (leading && !isOption)) {
      parsed.operands.push(...args.slice(isOption ? next : next - 1));
      break;
    }
    if (!isOption) parsed.operands.push(word);
    else if (word.text.startsWith("--")) readLong(word);
    else if (!(short.includes("#") && /^-\d+$/.test(word.text))) readShort(word);
  }
  return parsed;
}

export function has({ options }: Arguments, ...names: string[]): boolean {
  return options.some((option) => names.includes(option.name));
}

export function valuesOf({ options }: Arguments, ...names: string[]): Word[] {
  return options.flatMap(({ name, value }) => (value && names.includes(name) ? [value] : []));
}
