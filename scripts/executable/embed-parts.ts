import { dirname, join } from "node:path";
import type { BunPlugin } from "bun";
import type { Target } from "../targets.ts";
import type { Parts } from "./parts.ts";

/** Points the imports of machine code at the target's own. */
export function embedParts(target: Target, parts: Parts): BunPlugin {
  return {
    name: "embed-parts",
    setup(build) {
      build.onResolve({ filter: /\/axle\.node$/ }, () => ({ path: parts.addon }));
      build.onResolve({ filter: new RegExp(`^@vscode/ripgrep-${target.name}/`) }, () => ({
        path: parts.ripgrep,
      }));
      build.onResolve({ filter: new RegExp(`^@opentui/core-${target.name}$`) }, () => ({
        path: join(dirname(parts["terminal library"]), "index.bun.js"),
      }));
    },
  };
}
