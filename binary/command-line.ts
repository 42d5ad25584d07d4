import { axleHome } from "../core/config/home.ts";
import { messageOf } from "../core/errors.ts";
import { VERSION } from "../core/version.ts";
import { commands, DEFAULT_COMMAND } from "./commands/commands.ts";
import { commandHelp, mainHelp } from "./help.ts";
import { parseArguments } from "./parse-arguments.ts";
import { exitCodeOf, exitCodes } from "./terminal/exit.ts";
import { print, report } from "./terminal/print.ts";
import { unknownWord } from "./unknown-word.ts";

/** Resolves with the exit code. */
export async function runCommandLine(args: string[]): Promise<number> {
  try {
    return await runNamed(args);
  } catch (thrown) {
    const { blameHome } = await import("../core/store/home-fault.ts");
    const error = blameHome(thrown, axleHome());
    report(`axle: ${messageOf(error)}`, "red");
    return exitCodeOf(error);
  }
}

async function runNamed([name = DEFAULT_COMMAND, ...args]: string[]): Promise<number> {
  if (name === "help" && args[0]) return runNamed([args[0], "--help"]);
  if (["--help", "-h", "help"].includes(name)) return printed(mainHelp());
  if (["--version", "-v", "-V", "version"].includes(name)) return printed(VERSION);
  if (name.startsWith("-")) return runNamed(await withCommandFirst([name, ...args]));

  const entry = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!entry) {
    const isSentence = name.includes(" ") || args.some((arg) => !arg.startsWith("-"));
    const advice = `"axle --help" lists them.${isSentence ? ' To start with a message, use "axle chat PROMPT".' : ""}`;
    throw unknownWord(`There is no command "${name}".`, name, Object.keys(commands), advice);
  }

  const { command } = await entry.load();
  const { flags, words, help } = parseArguments(name, command, args);
  return help ? printed(commandHelp(name, entry.summary, command)) : command.run(flags, words);
}

/** Options may come before their command, as in `axle --config FILE run`. Without one, they are the terminal UI's. */
async function withCommandFirst(args: string[]): Promise<string[]> {
  const flags = (await commands[DEFAULT_COMMAND]?.load())?.command.flags ?? {};
  const isValue = (at: number): boolean => Boolean(flags[args[at - 1]?.slice(2) ?? ""]?.value);
  const at = args.findIndex((arg, index) => arg === "--" || !(arg.startsWith("-") || isValue(index)));
  const name = args[at] ?? "";
  return Object.hasOwn(commands, name) ? [name, ...args.toSpliced(at, 1)] : [DEFAULT_COMMAND, ...args];
}

function printed(text: string): number {
  print(text);
  return exitCodes.done;
}
