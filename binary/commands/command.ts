export interface Flag {
  /** What its value is called in the help. A flag without one is a switch. In brackets, it is optional. */
  value?: string;
  choices?: readonly string[];
  short?: string;
  help: string;
}

export type Flags = Record<string, Flag>;

type ValueOf<F extends Flag> = F extends { choices: readonly (infer Choice)[] }
  ? Choice
  : F extends { value: string }
    ? string
    : boolean;

export type FlagValues<F extends Flags> = { [Name in keyof F]?: ValueOf<F[Name]> };

export interface Command<F extends Flags = Flags> {
  /** What follows the command's name in the help, such as `PROMPT`. Without it, the command takes no words. */
  words?: string;
  /** What its first word can be, as in `remove NAME`, and what that does. */
  actions?: Record<string, string>;
  details?: string;
  /** Lines to copy, which the help must not wrap. */
  verbatim?: string;
  flags: F;
  /** Resolves with the exit code. */
  run(flags: FlagValues<F>, words: string[]): Promise<number>;
}

export function defineCommand<const F extends Flags>(command: Command<F>): Command {
  return command as unknown as Command;
}

export const configFlag = {
  value: "FILE",
  help: "Use this config in place of the one in Axle's home.",
} as const;
