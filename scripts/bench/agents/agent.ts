export interface ToolCall {
  name: string;
  args: object;
}

export interface Setting {
  /** The command that starts the agent. */
  program: string[];
  /** An empty folder, which is the agent's HOME. */
  home: string;
  modelUrl: string;
  prompt: string;
}

export interface Launch {
  command: string[];
  env?: Record<string, string>;
  /** Settings files, by their path under HOME. */
  files?: Record<string, string>;
  /** A command to run first, which is not timed. */
  prepare?: string[];
}

/** How to make one coding agent work against a scripted model with no one at the keyboard. */
export interface Agent {
  name: string;
  launch(setting: Setting): Launch;
  /** The call with which this agent's model reads a file. */
  read(path: string): ToolCall;
  /** For an agent whose turn does not end with a plain reply. */
  finish?: ToolCall;
}

export interface Peer extends Agent {
  /** The npm package, with its version. */
  spec: string;
  /** The command that starts it, given the `node_modules` that it is installed in and a recent Node. */
  program(modules: string, node: string): string[];
}
