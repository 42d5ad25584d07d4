import { basename } from "node:path";
import { UserError } from "../errors.ts";
import { displayPath } from "../workspace/workspace.ts";
import { isWithheld, refusal } from "./attach-file.ts";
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
    if (isWithheld(path, workspace)) throw refusal(workspace, path, "it is secret, or hidden from Axle");
    const name = `${basename(path)}:${startLine}${endLine > startLine ? `-${endLine}` : ""}`;
    return [{ name, description: displayPath(workspace, path), content: text, path, startLine, endLine }];
  },
};
