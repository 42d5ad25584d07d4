import { displayPath } from "../workspace/workspace.ts";
import { isWithheld } from "./attach-file.ts";
import type { ContextProvider } from "./provider.ts";

const MAX_PROBLEMS = 200;
const MAX_MESSAGE_LENGTH = 500;

export const problems: ContextProvider = {
  name: "problems",
  title: "Problems",
  description: "The editor's errors and warnings",
  kind: "normal",
  needsHost: "host/diagnostics",

  async resolve({ askHost, workspace }) {
    const all = (await askHost("host/diagnostics", {}))?.diagnostics ?? [];
    const shown = [...Map.groupBy(all, ({ path }) => path)]
      .flatMap(([path, inFile]) => (isWithheld(path, workspace) ? [] : inFile))
      .sort((a, b) => a.severity.localeCompare(b.severity));

    const lines = shown.slice(0, MAX_PROBLEMS).map(({ path, line, severity, message, source }) => {
      const text = message.slice(0, MAX_MESSAGE_LENGTH).toWellFormed();
      return `${displayPath(workspace, path)}:${line}: ${severity}: ${text}${source ? ` (${source})` : ""}`;
    });
    if (shown.length > MAX_PROBLEMS) lines.push(`(+${shown.length - MAX_PROBLEMS} more)`);
    return [{ name: "Problems", content: lines.join("\n") || "The editor reports no problems." }];
  },
};
