import type { completionMethods } from "../../protocol/methods/completion.ts";
import type { Completer } from "../completion/completer.ts";
import type { Call, Handlers } from "./handler.ts";
import { hostEditor } from "./host-editor.ts";
import type { Session } from "./session.ts";

/** One for each session, since a session is one user's typing. */
const completers = new WeakMap<Session, Promise<Completer>>();

function completerOf(call: Call): Promise<Completer> {
  const completer = completers.get(call.session) ?? openCompleter(call);
  completers.set(call.session, completer);
  return completer;
}

async function openCompleter({ core, session }: Call): Promise<Completer> {
  const { Completer } = await import("../completion/completer.ts");
  const { workspace } = session;
  const completer = new Completer({
    home: core.options.home,
    workspace,
    config: core.liveConfig(workspace),
    editor: hostEditor(core.sessions, workspace),
    search: async (query, signal) => (await core.indexes()).searchWords(workspace, query, 10, signal),
    signal: session.signal,
    onStatus: (status) => session.notify("completion/statusChanged", status),
  });
  core.onClose(() => completer.rates.save());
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

  "completion/status": async (_, call) => (await completerOf(call)).status(),

  "completion/configure": async (params, call) => (await completerOf(call)).configure(params),

  "completion/rates": async (_, call) => ({ rates: (await completerOf(call)).rates.all() }),
};
