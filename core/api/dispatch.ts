import { ErrorCodes, ResponseError } from "vscode-jsonrpc";
import { errorCodes } from "../../protocol/errors.ts";
import { type MethodName, methods } from "../../protocol/methods.ts";
import { OwnedElsewhere } from "../agent/open-tasks.ts";
import { describeIssues } from "../describe-issues.ts";
import { messageOf, ToolError, UserError } from "../errors.ts";
import type { Call, Handler } from "./handler.ts";
import { handlers } from "./handlers.ts";

const BEFORE_INITIALIZE: readonly string[] = ["initialize", "ping"];

/** Checks a request, and runs its handler here or in the core that owns its task. Throws only `ResponseError`. */
export async function dispatch(method: string, given: unknown, call: Call): Promise<unknown> {
  if (!Object.hasOwn(methods, method)) {
    throw new ResponseError(ErrorCodes.MethodNotFound, `There is no method "${method.slice(0, 200)}".`);
  }
  if (!call.session.client && !BEFORE_INITIALIZE.includes(method)) {
    throw new ResponseError(errorCodes.notInitialized, `Send initialize before ${method}.`);
  }

  const name = method as MethodName;
  const parsed = methods[name].params.safeParse(given ?? {});
  if (!parsed.success) {
    throw new ResponseError(
      ErrorCodes.InvalidParams,
      `Wrong params for ${method}. ${describeIssues(parsed.error)}`,
    );
  }

  try {
    return await route(name, parsed.data, call);
  } catch (error) {
    throw asResponseError(error, call.signal);
  }
}

async function route(name: MethodName, params: object, call: Call): Promise<unknown> {
  const { core, session, signal } = call;
  const taskId = "taskId" in params && typeof params.taskId === "string" ? params.taskId : undefined;
  try {
    return await (handlers[name] as Handler<MethodName>)(params as never, call);
  } catch (error) {
    if (!(error instanceof OwnedElsewhere)) throw error;
    const link = await session.links.to(error.coreId);
    if (link) return link.request(name, params, signal);
    if (core.presence.isAlive(error.coreId)) throw error;
    return route(name, params, call);
  } finally {
    if (taskId !== undefined) core.tasks.release(taskId);
  }
}

function asResponseError(error: unknown, signal: AbortSignal): ResponseError {
  if (error instanceof ResponseError) return error;
  if (error instanceof UserError) return new ResponseError(errorCodes[error.kind], error.message);
  if (error instanceof ToolError) return new ResponseError(errorCodes.usage, error.message);
  if (signal.aborted) return new ResponseError(errorCodes.cancelled, "The request was cancelled.");
  return new ResponseError(ErrorCodes.InternalError, messageOf(error));
}
