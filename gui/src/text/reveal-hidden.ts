/** Control characters but tab and line ends, and those that reorder or hide text. */
const HIDDEN = /[^\P{Cc}\t\n]|[\u200b\u2028-\u202e\u2060\u2066-\u2069]/gu;

/** Spells out what would let a command or a change look like another. */
export function revealHidden(text: string): string {
  return text
    .replace(/\r(?=\n|$)/g, "")
    .replace(HIDDEN, (found) => `‹U+${found.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}›`);
}
