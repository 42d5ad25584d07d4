import type { Extension, Turn } from "./agent/extension.ts";
import type { Core } from "./core.ts";
import { mayHavePlugins } from "./plugins/places.ts";

/** Gives nothing when the user has none of its kind, and then loads nothing either. */
export type OpenExtension = (
  turn: Turn,
  core: Core,
) => Extension | undefined | Promise<Extension | undefined>;

/** Opened for each turn, and asked in this order. */
const openers: OpenExtension[] = [
  ({ task }) => task.equipment?.extension,
  async (turn, core) =>
    turn.task.equipment?.plugins.length || mayHavePlugins(core.options.home, turn.task.workspace.root)
      ? (await import("./plugins/extension.ts")).openPlugins(turn, core)
      : undefined,
];

export async function openExtensions(turn: Turn, core: Core): Promise<Extension[]> {
  const opened = await Promise.all(openers.map((open) => open(turn, core)));
  return opened.filter((extension) => extension !== undefined);
}
