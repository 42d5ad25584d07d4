import type { Dialect } from "../../shell/shell.ts";
import { ParseLimitError, withTree } from "../../syntax/tree.ts";
import { type Analysis, NotUnderstood, type SimpleCommand } from "./analysis.ts";
import { BashWalk, type Script } from "./bash.ts";
import { START } from "./folders.ts";
import { powershellCommands } from "./powershell.ts";

const MAX_LENGTH = 20_000;
const MAX_SCRIPTS = 16;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a shell and the grammar treat them differently.
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f]/;

/** Everything that a command line would run, read and redirect to, or why that cannot be known. */
export async function analyseCommand(command: string, dialect: Dialect): Promise<Analysis> {
  try {
    if (command.length > MAX_LENGTH) throw new NotUnderstood(`it is longer than ${MAX_LENGTH} characters`);
    if (CONTROL.test(command)) throw new NotUnderstood("it holds a control character");

    const commands = dialect === "posix" ? await analysePosix(command) : await analysePowershell(command);
    return { understood: true, readOnly: commands.every((part) => part.readOnly), commands };
  } catch (error) {
    if (error instanceof NotUnderstood || error instanceof ParseLimitError)
      return { understood: false, reason: error.message };
    throw error;
  }
}

async function analysePosix(command: string): Promise<SimpleCommand[]> {
  const commands: SimpleCommand[] = [];
  const scripts: Script[] = [{ text: command, folders: START }];

  // The list grows as `sh -c` is found.
  for (const { text, folders } of scripts) {
    const walk = new BashWalk(text);
    await withTree("bash", text, (root) => {
      if (root.hasError) throw new NotUnderstood("it does not parse as a shell command");
      walk.visit(root, folders);
    });
    commands.push(...walk.commands);
    scripts.push(...walk.scripts);
    if (scripts.length > MAX_SCRIPTS) throw new NotUnderstood("it starts too many shells");
  }
  return commands;
}

function analysePowershell(command: string): Promise<SimpleCommand[]> {
  return withTree("powershell", command, (root) => {
    if (root.hasError) throw new NotUnderstood("it does not parse as PowerShell");
    return powershellCommands(root, command);
  });
}
