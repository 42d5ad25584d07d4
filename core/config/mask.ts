import { isMapping } from "./schema.ts";
import { referencedNames, SECRET_NAME } from "./secrets.ts";

const MASK = "********";

/** A copy to show to a person. It also hides short keys, which `secrets` leaves out. A reference stays as it is. */
export function masked<Value>(value: Value, secrets: readonly string[]): Value {
  function mask(item: unknown, name: string): unknown {
    if (Array.isArray(item)) {
      // In a command's arguments, the flag before a value is its name.
      return item.map((each, index) =>
        mask(each, /^--?[\w-]+$/.test(item[index - 1]) ? item[index - 1] : name),
      );
    }
    if (isMapping(item))
      return Object.fromEntries(Object.entries(item).map(([key, each]) => [key, mask(each, key)]));
    if (SECRET_NAME.test(name) && item && referencedNames(item).length === 0) return MASK;
    return typeof item === "string" ? maskText(item, secrets) : item;
  }
  return mask(value, "") as Value;
}

export function maskText(text: string, secrets: readonly string[]): string {
  return secrets
    .reduce((result, secret) => result.replaceAll(secret, MASK), text)
    .replace(/(:\/\/[^/:@\s]{0,200}:)[^/\s]{1,500}@/g, `$1${MASK}@`)
    .replace(/(key|token|secret|password)=[^&\s]+/gi, `$1=${MASK}`);
}
