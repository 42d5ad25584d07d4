import type { ErrorKind } from "../protocol/errors.ts";

export { messageOf } from "../protocol/errors.ts";

/** A fault that its reader can mend. The message names the thing, the cause and the next step. */
export class UserError extends Error {
  constructor(
    readonly kind: ErrorKind,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** A tool declined or failed. The model reads the message and goes on. */
export class ToolError extends Error {}

/** The system's code for a failed call, such as `ENOENT`. */
export function errnoOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
