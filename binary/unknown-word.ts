import { nearest } from "../core/config/nearest.ts";
import { UserError } from "../core/errors.ts";

/** For a command or an option that does not exist. `advice` is for when none is near it. */
export function unknownWord(problem: string, typed: string, known: string[], advice: string): UserError {
  const begun = typed.length > 2 ? known.filter((word) => word.startsWith(typed)) : [];
  const guess = nearest(typed, known) ?? (begun.length === 1 ? begun[0] : undefined);
  return new UserError("usage", `${problem} ${guess ? `Did you mean "${guess}"?` : advice}`);
}
