import { file } from "./file.ts";
import type { ContextProvider } from "./provider.ts";
import { selection } from "./selection.ts";

/** In the order in which `@` shows them. */
export const contextProviders: ContextProvider[] = [selection, file];
