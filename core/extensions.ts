import type { Extension, Turn } from "./agent/extension.ts";
import type { Core } from "./core.ts";

/** Gives nothing when the user has none of its kind, and then loads nothing either. */
export type OpenExtension = (
  turn: Turn,
  core: Core,
) => Extension | undefined | Promise<Extension | undefined>;

/** Opened for each turn, and asked in this order. */
const openers: OpenExtension[] = [];

export async function openExtensions(turn: Turn, core: Core): Promise<Extension[]> {
  const opened = await Promise.all(openers.map((open) => open(turn, core)));
  return opened.filter((extension) => extension !== undefined);
}
