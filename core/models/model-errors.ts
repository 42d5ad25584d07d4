import { UserError } from "../errors.ts";

/** The request does not fit the model's window. A shorter one may. */
export class ContextOverflowError extends UserError {
  constructor(message: string) {
    super("model", message);
  }
}

/** The vendor no longer accepts the signed or encrypted thinking in the history. A request without it may pass. */
export class StaleThoughtsError extends UserError {
  constructor(message: string) {
    super("model", message);
  }
}

/** The model takes only text. A request without the history's images may pass. */
export class ImagesRefusedError extends UserError {
  constructor(message: string) {
    super("model", message);
  }
}

export interface RetryHints {
  /** How long the server asked us to wait. */
  afterMs?: number;
  /** Fewer attempts than usual, for a fault that seldom passes by itself. */
  attempts?: number;
}

/** The same request may succeed later. */
export class TransientError extends UserError {
  constructor(
    message: string,
    readonly hints: RetryHints = {},
  ) {
    super("model", message);
  }
}
