import type { inlineEditMethods } from "../../protocol/methods/inline-edit.ts";
import type { OpenEdits } from "../inline-edit/open-edits.ts";
import type { Call, Handlers } from "./handler.ts";
import type { Session } from "./session.ts";

const open = new WeakMap<Session, Promise<OpenEdits>>();

function editsOf(call: Call): Promise<OpenEdits> {
  const edits = open.get(call.session) ?? openEdits(call);
  open.set(call.session, edits);
  return edits;
}

async function openEdits({ core, session }: Call): Promise<OpenEdits> {
  const { OpenEdits } = await import("../inline-edit/open-edits.ts");
  const { workspace } = session;
  const edits = new OpenEdits(
    async () => ({ home: core.options.home, workspace, config: await core.config(workspace) }),
    (editId) => session.notify("inlineEdit/changed", { editId }),
  );
  session.signal.addEventListener("abort", () => edits.closeAll());
  return edits;
}

export const inlineEditHandlers: Handlers<typeof inlineEditMethods> = {
  "inlineEdit/start": async (params, call) => ({ editId: await (await editsOf(call)).start(params) }),

  "inlineEdit/sync": async (params, call) => (await editsOf(call)).sync(params),

  async "inlineEdit/close"({ editId }, call) {
    (await editsOf(call)).close(editId);
    return {};
  },
};
