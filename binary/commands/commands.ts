import type { Command } from "./command.ts";

interface Entry {
  summary: string;
  /** Each command loads only when it is used. */
  load(): Promise<{ command: Command }>;
}

export const commands: Record<string, Entry> = {
  run: { summary: "Do one turn of a task, with no UI", load: () => import("./run.ts") },
  tasks: { summary: "List stored tasks", load: () => import("./tasks.ts") },
  search: { summary: "Rank this folder's code for a question or a name", load: () => import("./search.ts") },
  index: { summary: "Build or refresh this folder's search index", load: () => import("./index.ts") },
  undo: { summary: "Take back the file changes of the last turn here", load: () => import("./undo.ts") },
  serve: { summary: "Speak the protocol to an editor or a debugger", load: () => import("./serve.ts") },
};
