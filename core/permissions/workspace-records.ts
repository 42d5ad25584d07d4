import { basename, join } from "node:path";
import { sha256 } from "../store/sha256.ts";
import { realPath } from "./real-path.ts";

/** Where the user's decisions about one workspace are kept. It is in the home, so no repository can bring any. */
export function recordPath(home: string, root: string, name: string): string {
  const real = realPath(root);
  const label = basename(real).replace(/[^\w.-]/g, "_");
  return join(home, "workspaces", `${label.slice(0, 40)}-${sha256(real).slice(0, 24)}`, name);
}
