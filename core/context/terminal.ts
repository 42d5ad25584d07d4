import { UserError } from "../errors.ts";
import type { ContextProvider } from "./provider.ts";

const MAX_CHARACTERS = 30_000;

export const terminal: ContextProvider = {
  name: "terminal",
  title: "Terminal",
  description: "The last commands and output of the editor's terminal",
  kind: "normal",
  needsHost: "host/terminalText",

  async resolve({ askHost }) {
    const active = await askHost("host/terminalText", {});
    const text = Bun.stripANSI(active?.text ?? "").trim();
    if (!text) throw new UserError("usage", "The terminal has no output yet. Run a command in it first.");

    // The end is what counts, and the cut falls between lines so that it halves no secret.
    const end = text.slice(-MAX_CHARACTERS);
    const content =
      end === text ? text : `[Earlier output is left out.]\n${end.slice(end.indexOf("\n") + 1)}`;
    return [{ name: "Terminal", description: active?.name, content: content.toWellFormed() }];
  },
};
