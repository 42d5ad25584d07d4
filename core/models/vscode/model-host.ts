import type { HostMethodName, HostParams, HostResult } from "../../../protocol/methods.ts";

/** An editor that lends its language models. */
export interface ModelHost {
  askHost<Name extends HostMethodName>(
    method: Name,
    params: HostParams<Name>,
    signal: AbortSignal,
    timeoutMs?: number,
  ): Promise<HostResult<Name>>;
}

/** Asked at each request, because windows reload and come back while a task lives on. */
export type FindModelHost = () => ModelHost | undefined;
