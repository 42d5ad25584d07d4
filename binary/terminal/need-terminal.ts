import { isatty } from "node:tty";
import { UserError } from "../../core/errors.ts";

export function needTerminal(): void {
  if (isatty(0) && isatty(1) && process.env.TERM !== "dumb") return;
  throw new UserError(
    "usage",
    'The terminal UI needs a terminal. In a pipe or a script, use "axle run PROMPT". "axle --help" lists all commands.',
  );
}
