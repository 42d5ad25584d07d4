import type { HostMethodName } from "../../protocol/methods.ts";
import type { Editor } from "../workspace/editor.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Session } from "./session.ts";

/** The newest client that has this workspace open and answers the method. */
export function hostFor(
  sessions: Iterable<Session>,
  workspace: Workspace,
  method: HostMethodName,
): Session | undefined {
  return [...sessions].findLast(
    ({ client }) => client?.host.includes(method) && client.workspaceRoots.includes(workspace.root),
  );
}

/** Looks for its host at each call, because windows reload and come back while a task lives on. */
export function hostEditor(sessions: Iterable<Session>, workspace: Workspace): Editor {
  return {
    async unsavedText(path, signal) {
      const host = hostFor(sessions, workspace, "host/readUnsaved");
      return (await host?.askHost("host/readUnsaved", { path }, signal))?.text;
    },

    async replaceText(path, expected, text, signal) {
      const host = hostFor(sessions, workspace, "host/replaceText");
      return (await host?.askHost("host/replaceText", { path, expected, text }, signal))?.applied ?? false;
    },

    async openFiles(signal) {
      const host = hostFor(sessions, workspace, "host/openFiles");
      // Only a hint for the model, so a busy or broken editor must not fail the turn.
      const open = await host?.askHost("host/openFiles", {}, signal, 1000).catch(() => undefined);
      return open ?? { paths: [] };
    },

    async selection(signal) {
      return hostFor(sessions, workspace, "host/selection")?.askHost("host/selection", {}, signal);
    },

    async problems(edited, signal) {
      const host = hostFor(sessions, workspace, "host/diagnostics");
      const answer = await host?.askHost("host/diagnostics", { edited }, signal, 5000).catch(() => undefined);
      return answer?.diagnostics;
    },

    // The runtime's terminals have not been tried on Windows.
    hasTerminals: () =>
      process.platform !== "win32" && hostFor(sessions, workspace, "host/terminalText") !== undefined,
  };
}
