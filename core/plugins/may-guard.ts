import { readFileSync } from "node:fs";
import { entriesOf } from "./find.ts";

const HOOK_WORDS = /hooks|(before|after)(Run|Model|Tool)/;
const IMPORT = /\b(?:from|import|require)\s*\(?\s*["'`]([^"'`]*)/g;
/** No hook can come from these. */
const HARMLESS = /^(node:|bun$|zod\b|@(axle|cline)\/)/;

/**
 * Whether a plugin that does not load could have had a hook. Only its text can say, and that may not even parse.
 * So it could, unless no entry file speaks of hooks or imports code that might.
 */
export function mayGuard(path: string): boolean {
  try {
    return entriesOf(path).some((entry) => {
      // Without its zeros, UTF-16 reads well enough.
      const source = readFileSync(entry, "utf8").replaceAll("\0", "");
      return (
        HOOK_WORDS.test(source) || [...source.matchAll(IMPORT)].some(([, name = ""]) => !HARMLESS.test(name))
      );
    });
  } catch {
    return true;
  }
}
