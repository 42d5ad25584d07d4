const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Quotes a name that could pass for two names, or steer a terminal. The quoted form is JSON. */
export function printableName(name: string): string {
  if (name.search(UNPRINTABLE) < 0 && name === name.trim() && !name.startsWith('"')) return name;
  return JSON.stringify(name).replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The same order in every locale, without the cost of loading a collator. */
export function compareNames(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
