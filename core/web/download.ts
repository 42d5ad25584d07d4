import { messageOf, UserError } from "../errors.ts";
import type { Fetch } from "../net/fetch.ts";
import { VERSION } from "../version.ts";
import { isWebAddress } from "./address.ts";

const MAX_MEGABYTES = 10;
const MAX_REDIRECTS = 10;
const TIME_LIMIT_SECONDS = 30;

export interface Download {
  /** After redirects. */
  url: URL;
  contentType: string;
  bytes: Uint8Array;
}

export interface DownloadOptions {
  fetch: Fetch;
  signal: AbortSignal;
  /** They go to the first origin only. */
  headers?: Record<string, string>;
  /** Makes it a POST, which follows no redirect. */
  json?: unknown;
  /** Runs before a redirect is followed, and stops that by throwing. It may take any time. */
  beforeRedirect?(to: URL): Promise<void> | void;
  /** The next step to suggest, by status. */
  advice?: Record<number, string>;
}

/** Errors leave out the query, which may hold a key. */
export function fetchFault({ origin, pathname }: URL, cause: string): UserError {
  return new UserError("usage", `Cannot read ${(origin + pathname).slice(0, 300)}: ${cause}`);
}

/** One bounded request, with its redirects. */
export async function download(start: URL, options: DownloadOptions): Promise<Download> {
  let url = start;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const answer = await request(url, url.origin === start.origin ? options.headers : {}, options);
    if (!(answer instanceof URL)) return answer;
    if (!isWebAddress(answer)) throw fetchFault(url, `it redirects to a ${answer.protocol} address.`);
    await options.beforeRedirect?.(answer);
    url = answer;
  }
  throw fetchFault(start, `it redirects more than ${MAX_REDIRECTS} times.`);
}

async function request(
  url: URL,
  headers: DownloadOptions["headers"],
  { fetch, signal, json, advice }: DownloadOptions,
): Promise<Download | URL> {
  if (!isWebAddress(url))
    throw new UserError("usage", `Only http and https addresses can be fetched, not ${url.protocol} ones.`);
  const timeout = AbortSignal.timeout(TIME_LIMIT_SECONDS * 1000);
  const finished = new AbortController();
  try {
    const sent = new Headers({ "user-agent": `Axle/${VERSION}` });
    if (json !== undefined) sent.set("content-type", "application/json");
    for (const [name, value] of Object.entries(headers ?? {})) sent.set(name, value);
    const response = await fetch(url, {
      headers: sent,
      ...(json !== undefined && { method: "POST", body: JSON.stringify(json) }),
      redirect: "manual",
      signal: AbortSignal.any([signal, timeout, finished.signal]),
    });

    const { status } = response;
    const location = response.headers.get("location");
    if (location && json === undefined && status >= 300 && status < 400) return new URL(location, url);
    if (!response.ok) throw new Error(`the server answered ${status}. ${advice?.[status] ?? ""}`.trim());
    return {
      url,
      contentType: response.headers.get("content-type") ?? "",
      bytes: await bodyOf(response, MAX_MEGABYTES),
    };
  } catch (error) {
    signal.throwIfAborted();
    throw fetchFault(url, timeout.aborted ? `it took over ${TIME_LIMIT_SECONDS} s.` : messageOf(error));
  } finally {
    finished.abort();
  }
}

export async function bodyOf(response: Response, megabytes: number): Promise<Buffer> {
  const tooLarge = new Error(`it is over ${megabytes} MB.`);
  const limit = megabytes * 1024 * 1024;
  if (Number(response.headers.get("content-length")) > limit) throw tooLarge;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > limit) throw tooLarge;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
