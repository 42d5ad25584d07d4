import { axleHome } from "../core/config/home.ts";
import { messageOf, UserError } from "../core/errors.ts";
import { VERSION } from "../core/version.ts";
import { commands, DEFAULT_COMMAND } from "./commands/commands.ts";
import { commandHelp, mainHelp } from "./help.ts";
import { parseArguments } from "./parse-arguments.ts";
import { exitCodeOf, exitCodes } from "./terminal/exit.ts";
import { print, report } from "./terminal/print.ts";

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
  if (["--version", "-v"].includes(name)) return printed(VERSION);
  if (name.startsWith("-")) return runNamed([DEFAULT_COMMAND, name, ...args]);

  const entry = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!entry) {
    const advice = name.includes(" ")
      ? 'To start with a message, use "axle chat PROMPT".'
      : '"axle --help" lists them.';
    throw new UserError("usage", `There is no command "${name}". ${advice}`);
  }

  const { command } = await entry.load();
  const { flags, words, help } = parseArguments(name, command, args);
  return help ? printed(commandHelp(name, entry.summary, command)) : command.run(flags, words);
}

function printed(text: string): number {
  print(text);
  return exitCodes.done;
}
