/** A `/` command that a client carries out itself. Any other message that starts with `/` goes to the core. */
export interface ClientCommand {
  name: string;
  description: string;
  /** It is offered only while a task is open. */
  needsTask?: boolean;
  /** Text after it is sent as a message, once it has run. */
  takesMessage?: boolean;
  /** Text after it is for the command itself. */
  takesText?: boolean;
}

/** The command that `text` calls. "/history of this file?" calls none, as that command takes no text. */
export function findCommand<Command extends ClientCommand>(
  commands: readonly Command[],
  text: string,
): { command: Command; rest: string } | undefined {
  const [, name, rest = ""] = /^\/(\S+)\s*(.*)$/s.exec(text) ?? [];
  const command = commands.find((each) => each.name === name?.toLowerCase());
  return command && (rest === "" || command.takesMessage || command.takesText)
    ? { command, rest }
    : undefined;
}
