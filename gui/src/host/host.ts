import type { ToGui, ToHost } from "../../../protocol/gui-messages.ts";

/** Whatever shows the page: an editor, or a browser tab. */
export interface Host {
  /** Only an editor can open files, diffs and terminals, and insert or apply code. */
  isEditor: boolean;
  post(message: ToHost): void;
  /** Call it once, before `ready` is posted. */
  listen(listener: (message: ToGui) => void): void;
}
