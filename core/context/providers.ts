import type { Config } from "../config/schema.ts";
import { file } from "./file.ts";
import type { ContextProvider } from "./provider.ts";
import { selection } from "./selection.ts";

/** In the order in which `@` shows them. */
export function builtInProviders(_config: Config): ContextProvider[] {
  return [selection, file];
}
