import { messageOf } from "../errors.ts";

export interface Check {
  name: string;
  /** With a warning, Axle works, though not in full. */
  status: "ok" | "warning" | "failed";
  /** What was found and, unless all is well, what to do. */
  message: string;
}

/** Runs `look`, which describes what it found, or throws. */
export async function check(name: string, look: () => Promise<string>, advice = ""): Promise<Check> {
  try {
    return { name, status: "ok", message: await look() };
  } catch (error) {
    return { name, status: "failed", message: `${messageOf(error)} ${advice}`.trim() };
  }
}
