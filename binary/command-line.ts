import { messageOf, UserError } from "../core/errors.ts";
import { VERSION } from "../core/version.ts";
import { commands } from "./commands/commands.ts";
import { commandHelp, mainHelp } from "./help.ts";
import { parseArguments } from "./parse-arguments.ts";
import { exitCodeOf, exitCodes } from "./terminal/exit.ts";
import { print, report } from "./terminal/print.ts";

/** Resolves with the exit code. */
export async function runCommandLine(args: string[]): Promise<number> {
  try {
    return await runNamed(args);
  } catch (error) {
    report(`axle: ${messageOf(error)}`, "red");
    return exitCodeOf(error);
  }
}

async function runNamed([name = "--help", ...args]: string[]): Promise<number> {
  if (name === "help" && args[0]) return runNamed([args[0], "--help"]);
  if (["--help", "-h", "help"].includes(name)) return printed(mainHelp());
  if (["--version", "-v"].includes(name)) return printed(VERSION);

  const entry = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!entry) throw new UserError("usage", `There is no command "${name}". "axle --help" lists them.`);

  const { command } = await entry.load();
  const { flags, words, help } = parseArguments(name, command, args);
  return help ? printed(commandHelp(name, entry.summary, command)) : command.run(flags, words);
}

function printed(text: string): number {
  print(text);
  return exitCodes.done;
}
