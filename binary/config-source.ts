import { resolve } from "node:path";
import { axleHome, continueHome } from "../core/config/home.ts";
import type { ConfigSource } from "../core/config/sources.ts";

/** Where this process finds its config. `AXLE_DISCOVER` is 0, 1, or the providers to look for. */
export function configSource(file?: string): ConfigSource {
  const scope = process.env.AXLE_DISCOVER?.trim().toLowerCase() || "1";
  return {
    home: axleHome(),
    file: file === undefined ? undefined : resolve(file),
    workspaceRoot: process.cwd(),
    continueHome: continueHome(),
    discover: scope !== "0" && (scope === "1" || scope === "true" || scope.split(/[\s,]+/)),
  };
}
