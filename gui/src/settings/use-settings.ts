import type { Settings } from "../../../protocol/methods/config.ts";
import { useRequest } from "../app/hooks.ts";

export type ShownModel = Settings["models"][number];

/** The config as it is now. It follows saves from here, from other windows and from an editor. */
export function useSettings() {
  return useRequest("config/read", {}, "config/changed");
}
