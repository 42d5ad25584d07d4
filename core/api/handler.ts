import type { MethodName, ParsedParams, Result } from "../../protocol/methods.ts";
import type { Core } from "../core.ts";
import type { Session } from "./session.ts";

export interface Call {
  core: Core;
  session: Session;
  /** Aborts when the client cancels the request, or goes. */
  signal: AbortSignal;
}

export type Handler<Name extends MethodName> = (
  params: ParsedParams<Name>,
  call: Call,
) => Result<Name> | Promise<Result<Name>>;

/** One handler for each row of a part of the method table. */
export type Handlers<Table> = { [Name in keyof Table & MethodName]: Handler<Name> };
