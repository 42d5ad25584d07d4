import { UserError } from "../../core/errors.ts";
import type { PluginInfo } from "../../protocol/methods/plugins.ts";
import { withClient } from "../start-core.ts";
import { exitCodes, stopSignal } from "../terminal/exit.ts";
import { print, printJson, report } from "../terminal/print.ts";
import { configFlag, defineCommand } from "./command.ts";

const NONE = 'There are no plugins. Add one with "axle plugin install SOURCE".';
const USAGE = 'Use "axle plugin list", "axle plugin install SOURCE" or "axle plugin remove NAME".';

export const command = defineCommand({
  words: "list | install SOURCE | remove NAME",
  flags: { json: { help: "Print the result as JSON." }, config: configFlag },
  details:
    "SOURCE is a file, a folder, a git URL (with #BRANCH or #TAG if you like) or an npm name. " +
    "A plugin runs with all your rights, so install only what you trust. To update one, install it again.",

  run: ({ json, config }, [action = "list", word, extra]) =>
    withClient("axle plugin", { configFile: config }, async (client) => {
      if (action === "list" && !word) {
        const { plugins } = await client.request("plugin/list", {});
        if (json) printJson(plugins);
        else print(plugins.map(describe).join("\n\n") || NONE);
        return exitCodes.done;
      }
      if (!word || extra) throw new UserError("usage", USAGE);

      if (action === "install") {
        const stopped = new AbortController();
        void stopSignal().then(() => stopped.abort());
        const plugin = await client.request("plugin/install", { source: word }, stopped.signal);
        if (json) printJson(plugin);
        else print(`Installed ${describe(plugin)}`);
        return plugin.status === "loaded" ? exitCodes.done : exitCodes.failed;
      }
      if (action !== "remove") throw new UserError("usage", USAGE);

      await client.request("plugin/remove", { name: word });
      if (json) printJson({ removed: word });
      else report(`${word} is removed.`);
      return exitCodes.done;
    }),
});

function describe({ name, path, status, error, output, ...parts }: PluginInfo): string {
  const lists = {
    Tools: parts.tools,
    Hooks: parts.hooks,
    Commands: parts.commands.map((each) => `/${each}`),
    Context: parts.providers.map((each) => `@${each}`),
  };
  const lines = Object.entries(lists).flatMap(([title, names]) =>
    names.length > 0 ? `${title}: ${names.join(", ")}` : [],
  );
  if (status === "untrusted") lines.push('It does not run until you trust this folder with "axle trust".');
  if (error) lines.push(error, ...output.split("\n").filter(Boolean).slice(-10));
  return [`${name} (${path})`, ...lines].join("\n  ");
}
