import { UserError } from "../../core/errors.ts";
import type { Limits } from "../../protocol/methods/turns.ts";
import { wholeNumber } from "../parse-arguments.ts";
import type { FlagValues } from "./command.ts";

export const limitFlags = {
  "max-steps": { value: "N", help: "Pause after this many requests to the model." },
  "max-seconds": { value: "N", help: "Pause at the first step after this much time." },
  "max-cost": { value: "DOLLARS", help: "Pause once the turn has cost this much." },
} as const;

export function limitsOf(flags: FlagValues<typeof limitFlags>): Limits {
  const { "max-steps": steps, "max-seconds": seconds, "max-cost": cost } = flags;
  return {
    ...(steps !== undefined && { steps: wholeNumber("--max-steps", steps, 1, 1_000_000) }),
    ...(seconds !== undefined && { seconds: amount("--max-seconds", seconds) }),
    ...(cost !== undefined && { cost: amount("--max-cost", cost) }),
  };
}

function amount(flag: string, value: string): number {
  if (/^\d{0,9}\.?\d{1,9}$/.test(value) && Number(value) > 0) return Number(value);
  throw new UserError("usage", `${flag} needs a number above zero, without units, not "${value}".`);
}
