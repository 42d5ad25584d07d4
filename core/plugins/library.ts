import { rm } from "node:fs/promises";
import type { PluginInfo } from "../../protocol/methods/plugins.ts";
import type { Core } from "../core.ts";
import { messageOf, UserError } from "../errors.ts";
import { redact } from "../redact.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type Found, findConfigs, findPlugins, pluginsIn } from "./find.ts";
import { installPlugin } from "./install.ts";
import { installFolder } from "./places.ts";
import { closePlugins, pluginsFor } from "./running.ts";

const stop = (core: Core, path: string) => closePlugins(core, ({ plugin }) => plugin.found.path === path);

export function listPlugins(core: Core, workspace: Workspace): Promise<PluginInfo[]> {
  const { home, continueHome } = core.options;
  const found = [...findPlugins(home, workspace.root), ...findConfigs(home, continueHome, workspace.root)];
  return Promise.all(found.map((each) => describe(core, workspace, each)));
}

export async function addPlugin(
  core: Core,
  workspace: Workspace,
  source: string,
  signal: AbortSignal,
): Promise<PluginInfo> {
  const found = await installPlugin(source, {
    home: core.options.home,
    folder: workspace.root,
    config: await core.config(workspace),
    signal,
    stop: (path) => stop(core, path),
  });
  return describe(core, workspace, found);
}

export async function removePlugin(core: Core, name: string): Promise<void> {
  const matches = pluginsIn(installFolder(core.options.home), "user").filter((each) => each.name === name);
  if (matches.length === 0)
    throw new UserError(
      "notFound",
      `You have no plugin "${name.slice(0, 100)}". "axle plugin list" names them.`,
    );
  for (const { path } of matches) {
    await stop(core, path);
    await rm(path, { recursive: true });
  }
}

async function describe(core: Core, workspace: Workspace, found: Found): Promise<PluginInfo> {
  const { name, path, origin, kind } = found;
  const removable = origin === "user" && kind === "plugin";
  const bare = {
    name,
    path,
    origin,
    removable,
    tools: [],
    hooks: [],
    commands: [],
    providers: [],
    output: "",
  };
  const [plugin] = pluginsFor(core, workspace.root, [found]);
  if (!plugin) return { ...bare, status: "untrusted" };

  const { secrets } = await core.config(workspace);
  try {
    const { tools, hooks, commands, providers } = (await plugin.start()).offer;
    return {
      ...bare,
      status: "loaded",
      tools: tools.map((tool) => tool.name),
      hooks,
      commands: commands.map((command) => command.name),
      providers: providers.map((provider) => provider.title),
      output: plugin.printed(secrets),
    };
  } catch (error) {
    return {
      ...bare,
      status: "failed",
      error: redact(messageOf(error), secrets),
      output: plugin.printed(secrets),
    };
  }
}
