import { resolveRenderLib, setRenderLibPath } from "@opentui/core";
import { loadFromHome } from "../../core/load-from-home.ts";

/** Loads OpenTUI's native library, also where the temporary folder allows no programs. */
export function loadTerminalLibrary(): void {
  try {
    resolveRenderLib();
  } catch (failure) {
    loadFromHome(failure, /^libopentui-/, "terminal library", (path) => {
      setRenderLibPath(path);
      resolveRenderLib();
    });
  }
}
