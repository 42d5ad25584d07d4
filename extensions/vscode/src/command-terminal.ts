import * as vscode from "vscode";
import type { Client } from "../../../protocol/client.ts";
import { messageOf } from "../../../protocol/errors.ts";
import type { Params } from "../../../protocol/methods.ts";

type Command = Params<"command/watch">;

interface CommandPty extends vscode.Pseudoterminal {
  /** Other terminals lack it. */
  isWatching?(command: Command): boolean;
}

/** Shows a command that runs in the core. Closing the terminal leaves it running; Ctrl+C reaches it. */
export function openCommandTerminal(client: Client, command: Command, title: string): void {
  const open = vscode.window.terminals.find(
    ({ creationOptions: options }) => "pty" in options && (options.pty as CommandPty).isWatching?.(command),
  );
  const name = `Axle: ${title.replace(/\s+/g, " ").slice(0, 40)}`;
  (open ?? vscode.window.createTerminal({ name, pty: ptyOf(client, command), isTransient: true })).show();
}

function ptyOf(client: Client, command: Command): CommandPty {
  const output = new vscode.EventEmitter<string>();
  const closed = new vscode.EventEmitter<void>();
  const watching = new AbortController();
  const isOwn = (other: Command) => other.taskId === command.taskId && other.commandId === command.commandId;
  let hasEnded = false;

  // A command can end under a key press or a resize. `command/watch` reports that.
  const write = (data: string) => client.request("command/write", { ...command, data }).catch(() => {});
  const resize = ({ columns, rows }: vscode.TerminalDimensions) =>
    client.request("command/resize", { ...command, columns, rows }).catch(() => {});

  return {
    onDidWrite: output.event,
    onDidClose: closed.event,
    isWatching: (other) => isOwn(other) && !hasEnded,
    handleInput: (data) => (hasEnded ? closed.fire() : write(data)),
    setDimensions: resize,
    close: () => watching.abort(),

    async open(size) {
      const stopListening = client.on("command/output", (news) => isOwn(news) && output.fire(news.data));
      if (size) void resize(size);

      const ending = await client
        .request("command/watch", command, watching.signal)
        .then(({ exitCode }) => `Exit code ${exitCode}.`, messageOf);
      stopListening();
      hasEnded = true;
      output.fire(`\r\n\x1b[2m${ending} Press any key to close.\x1b[0m\r\n`);
    },
  };
}
