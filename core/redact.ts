export const REDACTED = "[secret hidden by Axle]";

/** Shorter values are placeholders such as "none" or "ollama". Hiding those would garble ordinary text. */
const MIN_SECRET_LENGTH = 8;

export function redact(text: string, secrets: readonly string[]): string {
  return secrets.reduce(
    (result, secret) => (secret.length < MIN_SECRET_LENGTH ? result : result.replaceAll(secret, REDACTED)),
    text,
  );
}
