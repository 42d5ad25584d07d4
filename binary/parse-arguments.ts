import { parseArgs } from "node:util";
import { UserError } from "../core/errors.ts";
import type { Command, Flags, FlagValues } from "./commands/command.ts";
import { unknownWord } from "./unknown-word.ts";

export function parseArguments(
  name: string,
  command: Command,
  args: string[],
): { flags: FlagValues<Flags>; words: string[]; help: boolean } {
  const fail = (problem: string): never => {
    throw new UserError("usage", `${problem} See "axle ${name} --help".`);
  };
  const known: Flags = { ...command.flags, help: { short: "h", help: "" } };
  const options = Object.fromEntries(
    Object.entries(known).map(([flag, { value, short }]) => [
      flag,
      { type: value ? ("string" as const) : ("boolean" as const), ...(short && { short }) },
    ]),
  );

  // An optional value is one that does not look like the next flag.
  const explicit = args.map((arg, at) => {
    const optional = arg.startsWith("--") && known[arg.slice(2)]?.value?.startsWith("[");
    return optional && (args[at + 1] ?? "-").startsWith("-") ? `${arg}=` : arg;
  });
  const { values, positionals, tokens } = parseArgs({ args: explicit, options, strict: false, tokens: true });

  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const flag = Object.hasOwn(known, token.name) ? known[token.name] : undefined;
    const { rawName, value, inlineValue } = token;

    if (!flag) {
      const names = Object.keys(known).map((each) => `--${each}`);
      const advice = `Put -- before text that starts with a dash. See "axle ${name} --help".`;
      throw unknownWord(`There is no option ${rawName}.`, rawName, names, advice);
    }
    if (!flag.value && value !== undefined) fail(`${rawName} takes no value.`);
    else if (flag.value && (value === undefined || (!inlineValue && value.startsWith("--")))) {
      fail(`${rawName} needs a value (${flag.value}).`);
    } else if (flag.choices && !flag.choices.includes(value ?? "")) {
      fail(`${rawName} is ${flag.choices.join(" or ")}, not "${value}".`);
    }
  }
  if (!command.words && positionals.length > 0) fail(`"axle ${name}" does not take "${positionals[0]}".`);
  return { flags: values as FlagValues<Flags>, words: positionals, help: values.help === true };
}

export function wholeNumber(flag: string, value: string, least: number, most: number): number {
  if (/^\d+$/.test(value) && Number(value) >= least && Number(value) <= most) return Number(value);
  throw new UserError("usage", `${flag} needs a whole number from ${least} to ${most}, not "${value}".`);
}
