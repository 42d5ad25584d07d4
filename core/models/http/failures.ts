import { errnoOf, messageOf, UserError } from "../../errors.ts";
import { isUntrustedCertificate } from "../../net/fetch.ts";
import { asObject, asText, parseObject } from "../json.ts";
import { ContextOverflowError, TransientError } from "../model-errors.ts";
import type { Endpoint } from "./endpoint.ts";

const MAX_QUOTE_LENGTH = 600;

const OVERFLOW =
  /context[ _](length|window|size)|maximum (prompt|context) length|(prompt|input) is too long|input token count.{0,40}exceeds|reduce the length of the messages|exceeded model token limit/i;
const OUT_OF_CREDIT = /insufficient_quota|insufficient (balance|credits)|credit balance/i;
const UNKNOWN_MODEL =
  /model_not_found|(invalid|unknown|no such|not a valid) model|model\b.{0,120}(not found|not exist)/i;
const WRONG_KEY = /(invalid|incorrect)[ _]api[ _]key|api key (is )?not valid/i;
const BAD_REQUEST = /invalid_request|invalid_argument|bad_?request/i;

/** Leaves out the user name, the password and the query, where keys hide. */
export function addressOf({ url, secrets }: Endpoint): string {
  return mask(url.origin + url.pathname, secrets);
}

/** The error for a status other than success. */
export function statusFailure(endpoint: Endpoint, { status, headers }: Response, body: string): UserError {
  if (status >= 300 && status < 400) {
    // Following it would hand the key and the user's code to an address that they never named.
    const target = quote(endpoint, headers.get("location")?.split("?")[0] ?? "");
    const advice = `If you trust that address, change ${setting(endpoint, "apiBase")}.`;
    return new UserError("model", `${addressOf(endpoint)} redirects to ${target} ${advice}`);
  }
  const said = `${addressOf(endpoint)} answered ${status}: ${quote(endpoint, vendorWords(body))}`;
  return classify(endpoint, status, body, said, retryAfterMs(headers));
}

/** The error for a fault that a server reports after it has answered 200. */
export function streamFailure(endpoint: Endpoint, body: string): UserError {
  const outer = parseObject(body);
  const error = asObject(outer?.error) ?? outer;
  const status = [error?.code, error?.status, error?.status_code]
    .map(Number)
    .find((code) => code >= 400 && code < 600);
  const said = `${addressOf(endpoint)} reported an error: ${quote(endpoint, vendorWords(body))}`;
  const isFinal = [BAD_REQUEST, WRONG_KEY, UNKNOWN_MODEL].some((pattern) => pattern.test(body));
  return classify(endpoint, status ?? (isFinal ? 400 : 500), body, said);
}

export function notAModelFailure(endpoint: Endpoint, body: string): UserError {
  const said = `${addressOf(endpoint)} did not answer as a model server does: ${quote(endpoint, vendorWords(body))}`;
  return new UserError("model", `${said} Check ${setting(endpoint, "apiBase")}; it usually ends in /v1.`);
}

export function networkFailure(endpoint: Endpoint, error: unknown): UserError {
  const code = errnoOf(error) ?? "";
  const address = addressOf(endpoint);
  const apiBase = setting(endpoint, endpoint.config.requestOptions?.proxy ? "apiBase and proxy" : "apiBase");
  const cause = quote(endpoint, code || messageOf(error));

  if (isUntrustedCertificate(error)) {
    const advice = `For a private authority, set ${setting(endpoint, "requestOptions.caBundlePath")}.`;
    return new UserError("model", `The certificate of ${address} is not trusted: ${cause} ${advice}`);
  }
  if (/REFUSED|ENOTFOUND|EAI_AGAIN|UNREACH|FailedToOpenSocket/i.test(code)) {
    const message = `Cannot connect to ${address}: ${cause} Check that the server is running, and ${apiBase}.`;
    return new TransientError(message, { attempts: 3 });
  }
  return new TransientError(`The connection to ${address} broke: ${cause}`);
}

export function setting({ config, configPath }: Endpoint, key: string): string {
  return `the ${key} of model "${config.name}" in ${configPath}`;
}

function classify(
  endpoint: Endpoint,
  status: number,
  body: string,
  said: string,
  afterMs?: number,
): UserError {
  const fail = (advice: string) => new UserError("model", `${said} ${advice}`.trimEnd());

  if (status === 401 || WRONG_KEY.test(body)) {
    return fail(`${endpoint.config.apiKey ? "Check" : "Set"} ${setting(endpoint, "apiKey")}.`);
  }
  if (status === 403) return fail(`Check that ${setting(endpoint, "apiKey")} may use this model.`);
  if (status === 402 || OUT_OF_CREDIT.test(body))
    return fail("Add credit to the account, or use another model.");
  if (status === 413 || (status !== 429 && OVERFLOW.test(body))) {
    return new ContextOverflowError(
      `${said} The conversation is too long for this model. Start a new task, or use a model with a larger window.`,
    );
  }
  if (status === 408 || status === 429 || (status >= 500 && status !== 501))
    return new TransientError(said, { afterMs });
  if (UNKNOWN_MODEL.test(body)) {
    return fail(
      `Check that the server has "${endpoint.config.model}", or change ${setting(endpoint, '"model" key')}.`,
    );
  }
  if ([404, 405, 501].includes(status))
    return fail(`Check ${setting(endpoint, "apiBase")}; it usually ends in /v1.`);
  return fail("");
}

function retryAfterMs(headers: Headers): number | undefined {
  const exact = Number.parseFloat(headers.get("retry-after-ms") ?? "");
  if (exact >= 0) return Math.ceil(exact);

  const value = headers.get("retry-after") ?? "";
  if (/^\d+(\.\d+)?$/.test(value)) return Math.ceil(Number(value) * 1000);
  // A date is on the server's clock, which need not agree with ours.
  const wait = Date.parse(value) - (Date.parse(headers.get("date") ?? "") || Date.now());
  return wait > 0 ? wait : undefined;
}

function vendorWords(body: string): string {
  // Gemini wraps its error in a list.
  const outer = parseObject(body.trim().replace(/^\[(.*)\]$/s, "$1"));
  if (!outer) return /<title>([^<]*)/i.exec(body)?.[1] ?? body;

  const error = asObject(outer.error);
  const words = [error?.message, outer.error, outer.message, outer.detail].map(asText).find(Boolean);
  // OpenRouter keeps the words of the vendor behind it here.
  return words ? `${words} ${asText(asObject(error?.metadata)?.raw)}` : body;
}

/** One bounded sentence with no secrets and no terminal escapes. */
function quote({ secrets, config }: Endpoint, words: string): string {
  let line = mask(words, secrets);
  // A key too short to count as a secret elsewhere is still masked where it stands as a word.
  if (config.apiKey) line = line.replace(/[\w-]+/g, (word) => (word === config.apiKey ? "***" : word));
  line = line.replace(/[\p{Cc}\s]+/gu, " ").trim() || "no reason given";
  if (line.length > MAX_QUOTE_LENGTH) return `${line.slice(0, MAX_QUOTE_LENGTH)}…`;
  return /[.!?]$/.test(line) ? line : `${line}.`;
}

function mask(text: string, secrets: readonly string[]): string {
  return secrets.reduce((result, secret) => result.replaceAll(secret, "***"), text);
}
