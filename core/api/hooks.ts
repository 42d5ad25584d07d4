import type { hookMethods } from "../../protocol/methods/hooks.ts";
import { setSwitch, switchedOff } from "../config/switches.ts";
import { UserError } from "../errors.ts";
import { findHooks, type Hook } from "../hooks/find-hooks.ts";
import { hasTrust } from "../permissions/trust.ts";
import type { Handlers } from "./handler.ts";

export const hookHandlers: Handlers<typeof hookMethods> = {
  "hook/list"(_, { core, session }) {
    const { home } = core.options;
    const off = switchedOff(home);
    return {
      hooks: findHooks(home, session.workspace.roots).map((hook) => ({
        path: hook.path,
        event: hook.event,
        scope: hook.root ? "workspace" : "global",
        enabled: !off.has(hook.path),
        problem: problemOf(hook, home),
      })),
    };
  },

  async "hook/create"({ event, scope }, { core, session }) {
    const { createHook } = await import("../hooks/create-hook.ts");
    const root = scope === "workspace" ? session.workspace.root : undefined;
    return { path: createHook(core.options.home, event, root) };
  },

  "hook/switch"({ path, enabled }, { core, session }) {
    if (!findHooks(core.options.home, session.workspace.roots).some((hook) => hook.path === path)) {
      throw new UserError("notFound", `There is no hook at ${path}.`);
    }
    setSwitch(core.options.home, path, enabled);
    return {};
  },
};

function problemOf({ root, executable }: Hook, home: string): string | undefined {
  if (!executable) return 'It is not executable. Run "chmod +x" on it.';
  return root && !hasTrust(home, root) ? "It runs once you trust this workspace." : undefined;
}
