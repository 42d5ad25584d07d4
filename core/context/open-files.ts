import { UserError } from "../errors.ts";
import { attachFile, isWithheld } from "./attach-file.ts";
import type { ContextProvider } from "./provider.ts";

const MAX_FILES = 30;

export const openFiles: ContextProvider = {
  name: "open",
  title: "Open files",
  description: "The files that are open in the editor",
  kind: "normal",
  needsHost: "host/openFiles",

  async resolve(scope) {
    const open = (await scope.askHost("host/openFiles", {}))?.paths ?? [];
    const paths = [...new Set(open)].filter((path) => !isWithheld(path, scope.workspace)).slice(0, MAX_FILES);
    const files = await Promise.allSettled(paths.map((path) => attachFile(path, scope)));
    const items = files.flatMap((file) => (file.status === "fulfilled" ? [file.value] : []));
    if (items.length === 0)
      throw new UserError("usage", "No file that can be attached is open in the editor.");
    return items;
  },
};
