import { stripVTControlCharacters } from "node:util";
import * as vscode from "vscode";

const MAX_KEPT = 20_000;
/** Titles and the marks of shell integration. Node's own stripping leaves parts of them behind. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: it matches terminal escapes
const SYSTEM_COMMAND = /\x1b\][^\x07\x1b]*(\x07|\x1b\\)/g;

export type ReadTerminal = () => { name: string; text: string } | null;

/** VS Code lets an extension read a terminal only as commands run in it, so the latest output is kept here. */
export function terminalReader({ subscriptions }: vscode.ExtensionContext): ReadTerminal {
  const texts = new WeakMap<vscode.Terminal, string>();
  subscriptions.push(
    vscode.window.onDidStartTerminalShellExecution(async ({ terminal, execution }) => {
      const add = (data: string) =>
        texts.set(terminal, ((texts.get(terminal) ?? "") + data).slice(-MAX_KEPT));
      add(`\n$ ${execution.commandLine.value}\n`);
      for await (const data of execution.read()) add(data);
    }),
  );

  return () => {
    const terminal = vscode.window.activeTerminal;
    const raw = terminal && texts.get(terminal);
    if (!raw) return null;

    // Of a line that was redrawn, such as a progress bar, the last state is what the user sees.
    const lines = stripVTControlCharacters(raw.replace(SYSTEM_COMMAND, "")).split("\n");
    const shown = lines.map((line) => line.trimEnd().split("\r").at(-1));
    return { name: terminal.name, text: shown.join("\n").trim() };
  };
}
