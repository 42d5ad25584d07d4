import { errnoOf, messageOf, UserError } from "../../errors.ts";
import { isUntrustedCertificate } from "../../net/fetch.ts";
import { asObject, asText, parseObject } from "../json.ts";
import {
  ContextOverflowError,
  ImagesRefusedError,
  StaleThoughtsError,
  TransientError,
} from "../model-errors.ts";
import type { Endpoint } from "./endpoint.ts";

const MAX_QUOTE_LENGTH = 600;

/** Each vendor says it in its own way. */
const OVERFLOW = new RegExp(
  [
    "context[ _](length|window|size|limit)",
    "maximum (prompt|context|model) length",
    "(prompt|input) (is too long|exceeds max)",
    "(input|prompt) token count.{0,40}exceeds",
    "reduce the length of the messages",
    "exceed(s|ed)( model)? token limit",
    "too many (input )?tokens(?!, please wait)",
    "range of input length",
    "increase the physical batch size",
    "max_new_tokens. must be <=",
  ].join("|"),
  "i",
);
/** As vLLM, llama.cpp, DeepSeek, Mistral, OpenAI and OpenRouter put it. */
const NO_IMAGES =
  /not a multimodal model|at most 0 image|image input is not (supported|enabled)|unknown variant .image_url|image_url is only supported|support image input/i;
const STALE_THOUGHTS =
  /signature.{0,40}thinking|thinking.{0,40}(signature|cannot be modified)|thought.signature|encrypted.content/i;
const OUT_OF_CREDIT = /insufficient_quota|insufficient (balance|credits)|credit balance/i;
const UNKNOWN_MODEL =
  /model_not_found|model identifier is invalid|not_found_error.{0,20}model:|(invalid|unknown|no such|not a valid) model|model\b.{0,120}(not found|not exist)/i;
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
  return classify(endpoint, status, body, said, retryAfterMs(headers, body));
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
  return new UserError("model", `${said} ${addressAdvice(endpoint)}`);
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

export function isOverflow(words: string): boolean {
  return OVERFLOW.test(words);
}

function addressAdvice(endpoint: Endpoint): string {
  const hint = endpoint.config.provider === "openai" ? "; it usually ends in /v1" : "";
  return `Check ${setting(endpoint, "apiBase")}${hint}.`;
}

function classify(
  endpoint: Endpoint,
  status: number,
  body: string,
  said: string,
  afterMs?: number,
): UserError {
  const fail = (advice: string) => new UserError("model", `${said} ${advice}`.trimEnd());

  const { provider, apiKey } = endpoint.config;

  if (status === 407)
    return fail("The proxy wants a login. Put it in the proxy's address: http://user:password@host:port.");
  if ((status === 401 || status === 403) && !apiKey && (provider === "bedrock" || provider === "vertexai")) {
    return fail("Check that your cloud login is current, and that it may use this model in this region.");
  }
  if (status === 401 || WRONG_KEY.test(body)) {
    return fail(`${apiKey ? "Check" : "Set"} ${setting(endpoint, "apiKey")}.`);
  }
  if (status === 403) return fail(`Check that ${setting(endpoint, "apiKey")} may use this model.`);
  if (status === 402 || OUT_OF_CREDIT.test(body))
    return fail("Add credit to the account, or use another model.");
  if (NO_IMAGES.test(body))
    return new ImagesRefusedError(
      `${said} For a text-only model, set ${setting(endpoint, "capabilities")} to [tool_use].`,
    );
  if (status === 413 || (status !== 429 && isOverflow(body))) {
    return new ContextOverflowError(
      `${said} The conversation is too long for this model. Start a new task, or use a model with a larger window.`,
    );
  }
  if (status === 408 || status === 429 || (status >= 500 && status !== 501))
    return new TransientError(said, { afterMs });
  if (STALE_THOUGHTS.test(body)) return new StaleThoughtsError(said);
  if (UNKNOWN_MODEL.test(body)) {
    if (provider === "ollama") return fail(`Get it with "ollama pull ${endpoint.config.model}".`);
    return fail(
      `Check that the server has "${endpoint.config.model}", or change ${setting(endpoint, '"model" key')}.`,
    );
  }
  if ([404, 405, 501].includes(status)) return fail(addressAdvice(endpoint));
  return fail("");
}

function retryAfterMs(headers: Headers, body: string): number | undefined {
  // Gemini says it in the body.
  const seconds = /"retryDelay":\s*"([\d.]+)s"/.exec(body)?.[1];
  if (seconds) return Math.ceil(Number(seconds) * 1000);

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
  const words = [error?.message, outer.error, outer.message, outer.Message, outer.detail]
    .map(asText)
    .find(Boolean);
  // OpenRouter keeps the words of the vendor behind it here.
  return words ? `${words} ${asText(asObject(error?.metadata)?.raw)}` : body;
}

/** One bounded sentence with no secrets and no terminal escapes. */
export function quote({ secrets, config }: Endpoint, words: string): string {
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
