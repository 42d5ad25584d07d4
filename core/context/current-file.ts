import { UserError } from "../errors.ts";
import { attachFile } from "./attach-file.ts";
import type { ContextProvider } from "./provider.ts";

export const currentFile: ContextProvider = {
  name: "currentFile",
  title: "Current file",
  description: "The file that is active in the editor",
  kind: "normal",
  needsHost: "host/openFiles",

  async resolve(scope) {
    const active = (await scope.askHost("host/openFiles", {}))?.active;
    if (!active) throw new UserError("usage", "No file is active in the editor. Open one first.");
    return [await attachFile(active, scope)];
  },
};
