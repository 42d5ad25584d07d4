export const REDACTED = "[secret hidden by Axle]";

/** Shorter values are placeholders such as "none" or "ollama". Hiding those would garble ordinary text. */
const MIN_SECRET_LENGTH = 8;

/** A shorter piece gives little away, and may be no more than the vendor's prefix. */
const MIN_PIECE_LENGTH = 16;
/** Tools put this where they cut a long line. */
const CUT = "…";

export function redact(text: string, secrets: readonly string[]): string {
  const long = secrets.filter((secret) => secret.length >= MIN_SECRET_LENGTH);
  const hidden = long.reduce((result, secret) => result.replaceAll(secret, REDACTED), text);
  return hidden.includes(CUT) ? long.reduce(redactAtCuts, hidden) : hidden;
}

/** A line that was cut in the middle of a secret still shows its start or its end. */
function redactAtCuts(text: string, secret: string): string {
  const least = Math.min(MIN_PIECE_LENGTH, Math.max(MIN_SECRET_LENGTH, secret.length >> 1));
  const [head, tail] = [secret.slice(0, least), secret.slice(-least)];
  if (!text.includes(head) && !text.includes(tail)) return text;

  const withoutStart = (part: string): string => {
    const at = part.indexOf(head, part.length - secret.length);
    return at >= 0 && secret.startsWith(part.slice(at)) ? part.slice(0, at) + REDACTED : part;
  };
  const withoutEnd = (part: string): string => {
    const at = part.lastIndexOf(tail, secret.length - least);
    return at >= 0 && secret.endsWith(part.slice(0, at + least)) ? REDACTED + part.slice(at + least) : part;
  };
  return text
    .split(CUT)
    .map((part, index, parts) => (index < parts.length - 1 ? withoutStart(part) : part))
    .map((part, index) => (index > 0 ? withoutEnd(part) : part))
    .join(CUT);
}
