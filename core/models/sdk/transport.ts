import { messageOf, UserError } from "../../errors.ts";
import type { Endpoint } from "../http/endpoint.ts";
import { networkFailure, notAModelFailure, statusFailure, streamFailure } from "../http/failures.ts";
import { readError } from "../http/post-events.ts";
import { asObject, overlay } from "../json.ts";

export interface TransportOptions {
  /** Headers with a token that runs out. */
  authorize?(): Promise<Headers>;
  /** The body is signed, so it must go as it is. */
  isSigned?: boolean;
}

/** The `fetch` for an @ai-sdk package: our headers, proxy and certificates, and our errors for a bad status. */
export function sdkFetch(endpoint: Endpoint, { authorize, isSigned }: TransportOptions = {}): typeof fetch {
  const extra = isSigned ? undefined : endpoint.config.requestOptions?.extraBodyProperties;

  async function send(input: string | URL, init: RequestInit = {}): Promise<Response> {
    const url = new URL(input);
    for (const [name, value] of endpoint.url.searchParams) url.searchParams.set(name, value);
    const headers = new Headers(init.headers);
    for (const [name, value] of [...((await authorize?.()) ?? []), ...endpoint.headers]) {
      // A user's betas add to those that the request needs.
      if (name === "anthropic-beta") headers.append(name, value);
      else headers.set(name, value);
    }
    const body = extra ? JSON.stringify(overlay(JSON.parse(String(init.body)), extra)) : init.body;

    const options = { ...init, headers, body, redirect: "manual", timeout: false } as const;
    const response = await endpoint.fetch(url, options).catch((error) => {
      throw networkFailure(endpoint, error);
    });
    const isPage = response.headers.get("content-type")?.includes("text/html");
    if (response.ok && !isPage) return response;
    const text = await readError((response.body ?? new Blob().stream()).getReader());
    throw response.ok ? notAModelFailure(endpoint, text) : statusFailure(endpoint, response, text);
  }
  return send as typeof fetch;
}

/** Our error for whatever a package threw, or put in its stream. */
export function sdkFailure(endpoint: Endpoint, error: unknown): UserError {
  for (let cause = error; cause instanceof Error; cause = cause.cause) {
    if (cause instanceof UserError) return cause;
    if ("errno" in cause) return networkFailure(endpoint, cause);
  }
  const { name, message, type, code, statusCode, responseBody, error: inner } = asObject(error) ?? {};
  // These are faults of the request that we built, which would come again.
  const isOurs = /^AI_(InvalidArgument|InvalidPrompt|UnsupportedFunctionality)/.test(String(name));
  const status_code = isOurs ? 400 : statusCode;
  const words = message ?? asObject(inner)?.message ?? messageOf(error);
  return streamFailure(
    endpoint,
    JSON.stringify({ error: { message: words, type, code, status_code, responseBody } }),
  );
}
