import type { completionMethods } from "../../protocol/methods/completion.ts";
import type { Completer } from "../completion/completer.ts";
import type { Core } from "../core.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Call, Handlers } from "./handler.ts";
import { hostEditor } from "./host-editor.ts";

/** One for each workspace of a core, so that the settings page sees what the editor does. */
const completers = new WeakMap<Core, Map<string, Promise<Completer>>>();

function completerOf({ core, session: { workspace } }: Call): Promise<Completer> {
  const byRoot = completers.get(core) ?? new Map<string, Promise<Completer>>();
  const completer = byRoot.get(workspace.root) ?? openCompleter(core, workspace);
  completers.set(core, byRoot.set(workspace.root, completer));
  return completer;
}

async function openCompleter(core: Core, workspace: Workspace): Promise<Completer> {
  const { Completer } = await import("../completion/completer.ts");
  const closed = new AbortController();
  const completer = new Completer({
    home: core.options.home,
    workspace,
    config: core.liveConfig(workspace),
    editor: hostEditor(core.sessions, workspace),
    search: async (query, signal) => (await core.indexes()).searchWords(workspace, query, 10, signal),
    signal: closed.signal,
    onStatus: (status) => core.broadcast("completion/statusChanged", status),
  });
  core.onClose(() => {
    closed.abort();
    completer.rates.save();
  });
  return completer;
}

export const completionHandlers: Handlers<typeof completionMethods> = {
  async "completion/inline"(params, call) {
    const text = await (await completerOf(call)).complete(params, call.signal);
    return text ? { text } : null;
  },

  async "completion/accepted"(_, call) {
    (await completerOf(call)).rates.accepted();
    return {};
  },

  async "completion/status"({ path }, call) {
    const status = await (await completerOf(call)).status();
    if (!path) return status;
    const { languageOf } = await import("../completion/languages.ts");
    return { ...status, language: languageOf(path).id };
  },

  "completion/configure": async (params, call) => (await completerOf(call)).configure(params),

  "completion/rates": async (_, call) => ({ rates: (await completerOf(call)).rates.all() }),
};
