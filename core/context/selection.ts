import { basename } from "node:path";
import { UserError } from "../errors.ts";
import { displayPath } from "../workspace/workspace.ts";
import type { ContextProvider } from "./provider.ts";

export const selection: ContextProvider = {
  name: "selection",
  title: "Selection",
  description: "The text that is selected in the editor",
  kind: "normal",
  needsHost: "host/selection",

  async resolve({ askHost, workspace }) {
    const selected = await askHost("host/selection", {});
    if (!selected?.text)
      throw new UserError("usage", "Nothing is selected in the editor. Select some text first.");

    const { path, text, startLine, endLine } = selected;
    const name = `${basename(path)}:${startLine}${endLine > startLine ? `-${endLine}` : ""}`;
    return [{ name, description: displayPath(workspace, path), content: text, path, startLine, endLine }];
  },
};
