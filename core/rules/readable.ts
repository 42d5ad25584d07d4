import { dirname } from "node:path";
import { continueHome } from "../config/home.ts";
import { realPath } from "../permissions/real-path.ts";
import { isSecretFile } from "../workspace/secret-files.ts";
import { isWithin } from "../workspace/workspace.ts";
import { listFiles } from "./list-files.ts";
import { globalPlaces } from "./places.ts";

/** Whether a path, with links resolved, is one of the user's global rules or lies in one of their skills. */
export function isGlobalGuidance(home: string, real: string): boolean {
  if (isSecretFile(real)) return false;
  return globalPlaces({ home, continueHome: continueHome() }).some((place) =>
    listFiles(place).files.some((file) =>
      place.kind === "skill" ? isWithin(realPath(dirname(file)), real) : realPath(file) === real,
    ),
  );
}
