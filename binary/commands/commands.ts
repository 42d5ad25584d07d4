import type { Command } from "./command.ts";

interface Entry {
  summary: string;
  /** Each command loads only when it is used. */
  load(): Promise<{ command: Command }>;
}

/** What `axle` alone does. */
export const DEFAULT_COMMAND = "chat";

export const commands: Record<string, Entry> = {
  chat: { summary: "Open the terminal UI", load: () => import("./chat.ts") },
  attach: { summary: "Join a task that is live in another window", load: () => import("./attach.ts") },
  web: { summary: "Open the GUI in a browser", load: () => import("./web.ts") },
  run: { summary: "Do one turn of a task, with no UI", load: () => import("./run.ts") },
  tasks: { summary: "List stored tasks", load: () => import("./tasks.ts") },
  search: { summary: "Rank this folder's code for a question or a name", load: () => import("./search.ts") },
  index: { summary: "Build or refresh this folder's search index", load: () => import("./index.ts") },
  undo: { summary: "Take back the file changes of the last turn here", load: () => import("./undo.ts") },
  auth: { summary: "Save, list and remove API keys", load: () => import("./auth.ts") },
  config: { summary: "Show the config, or import Continue's", load: () => import("./config.ts") },
  mcp: { summary: "See, switch, try and install MCP servers", load: () => import("./mcp.ts") },
  doctor: { summary: "Check the set-up, and say how to fix it", load: () => import("./doctor.ts") },
  model: { summary: "Download a model that Axle runs itself", load: () => import("./model.ts") },
  plugin: { summary: "Install, list and remove plugins", load: () => import("./plugin.ts") },
  trust: { summary: "Review and trust what this folder wants to run", load: () => import("./trust.ts") },
  acp: { summary: "Be the agent of an editor that speaks ACP", load: () => import("./acp.ts") },
  serve: { summary: "Speak the protocol to an editor or a debugger", load: () => import("./serve.ts") },
  completions: { summary: "Print the completion script for a shell", load: () => import("./completions.ts") },
};
