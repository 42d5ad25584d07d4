import * as vscode from "vscode";
import type { Client } from "../../../protocol/client.ts";
import { messageOf } from "./show-error.ts";

interface ShownCommand {
  taskId: string;
  commandId: number;
  title: string;
}

/** Shows a command that runs in the core. Closing the terminal leaves it running; Ctrl+C reaches it. */
export function openCommandTerminal(client: Client, { taskId, commandId, title }: ShownCommand): void {
  const key = `${taskId}/${commandId}`;
  const open = vscode.window.terminals.find(({ creationOptions }) => {
    const pty = "pty" in creationOptions ? creationOptions.pty : undefined;
    return pty instanceof CommandTerminal && pty.key === key && !pty.ended;
  });
  const terminal =
    open ??
    vscode.window.createTerminal({
      name: `Axle: ${title.replace(/\s+/g, " ").slice(0, 40)}`,
      pty: new CommandTerminal(key, client, { taskId, commandId }),
      isTransient: true,
    });
  terminal.show();
}

class CommandTerminal implements vscode.Pseudoterminal {
  ended = false;
  private readonly output = new vscode.EventEmitter<string>();
  private readonly closed = new vscode.EventEmitter<void>();
  private readonly watching = new AbortController();
  readonly onDidWrite = this.output.event;
  readonly onDidClose = this.closed.event;

  constructor(
    readonly key: string,
    private readonly client: Client,
    private readonly command: { taskId: string; commandId: number },
  ) {}

  async open(size: vscode.TerminalDimensions | undefined): Promise<void> {
    const stopListening = this.client.on("command/output", ({ taskId, commandId, data }) => {
      if (`${taskId}/${commandId}` === this.key) this.output.fire(data);
    });
    if (size) this.setDimensions(size);

    const ending = await this.client
      .request("command/watch", this.command, this.watching.signal)
      .then(({ exitCode }) => `Exit code ${exitCode}.`, messageOf);
    stopListening();
    this.ended = true;
    this.output.fire(`\r\n\x1b[2m${ending} Press any key to close.\x1b[0m\r\n`);
  }

  // A command can end under a key press or a resize. `command/watch` reports that.
  handleInput(data: string): void {
    if (this.ended) this.closed.fire();
    else this.client.request("command/write", { ...this.command, data }).catch(() => {});
  }

  setDimensions({ columns, rows }: vscode.TerminalDimensions): void {
    this.client.request("command/resize", { ...this.command, columns, rows }).catch(() => {});
  }

  close(): void {
    this.watching.abort();
  }
}
