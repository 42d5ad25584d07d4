// What the author of a plugin or a `config.ts` writes against. The shapes are Cline's and Continue's.

type Later<Value> = Value | Promise<Value>;

export interface ToolContext {
  /** The task's id. */
  sessionId: string;
  /** Aborts when the user stops the turn. */
  signal: AbortSignal;
}

export interface Tool<Input = never> {
  /** Up to 64 letters, digits, `_` and `-`. */
  name: string;
  description: string;
  /** A JSON Schema of an object, or a zod 4 schema. */
  inputSchema: object;
  /** It changes nothing, so plan mode admits it. */
  readOnly?: boolean;
  /** The default is 30 s. */
  timeoutMs?: number;
  /** The model gets a string as it is, and any other value as JSON. A throw fails the call. */
  execute(input: Input, context: ToolContext): unknown;
}

export interface Command {
  name: string;
  description?: string;
  /** `submitPrompt` goes to the model. `reply`, or a plain string, is only shown. */
  handler(input: string): Later<string | { reply?: string; submitPrompt?: string } | undefined>;
}

export interface ProvidedItem {
  name: string;
  description?: string;
  content: string;
}

export interface ChatMessage {
  role: "system" | "user" | "assistant";
  content: string;
}

/** It gives `file:` URIs, and takes those or paths. */
export interface Ide {
  getWorkspaceDirs(): Promise<string[]>;
  readFile(file: string): Promise<string>;
  fileExists(file: string): Promise<boolean>;
  subprocess(command: string, cwd?: string): Promise<[stdout: string, stderr: string]>;
  getBranch(folder?: string): Promise<string>;
  getDiff(includeUnstaged: boolean): Promise<string[]>;
  getOpenFiles(): Promise<string[]>;
  getCurrentFile(): Promise<{ path: string; contents: string; isUntitled: boolean } | undefined>;
  getTerminalContents(): Promise<string>;
  getProblems(file?: string): Promise<{ filepath: string; message: string; range: object }[]>;
}

export interface ProviderExtras {
  /** The whole message so far. */
  fullInput: string;
  ide: Ide;
  fetch: typeof fetch;
  llm: {
    complete(prompt: string): Promise<string>;
    streamComplete(prompt: string): AsyncIterable<string>;
    chat(messages: ChatMessage[]): Promise<ChatMessage>;
    streamChat(messages: ChatMessage[]): AsyncIterable<ChatMessage>;
  };
  embeddingsProvider: { embed(texts: string[]): Promise<number[][]> };
}

export interface ContextProvider {
  /** What the user types after `@`. */
  title: string;
  displayTitle?: string;
  description?: string;
  type?: "normal" | "query" | "submenu";
  /** `query` is what the user typed, or the id of what they chose. */
  getContextItems(query: string, extras: ProviderExtras): Later<ProvidedItem[]>;
  loadSubmenuItems?(extras: ProviderExtras): Later<{ id: string; title: string; description?: string }[]>;
}

export interface Rule {
  id: string;
  content: string | (() => Later<string>);
}

export interface PluginApi {
  registerTool(tool: Tool): void;
  registerCommand(command: Command): void;
  registerContextProvider(provider: ContextProvider): void;
  /** Joins the system prompt of new tasks. */
  registerRule(rule: Rule): void;
}

export interface ToolCall {
  type: "tool-call";
  toolCallId: string;
  toolName: string;
  input: Record<string, unknown>;
}

export interface RunMessage {
  role: "user" | "assistant" | "tool";
  content: (
    | { type: "text" | "reasoning"; text: string }
    | ToolCall
    | { type: "tool-result"; toolCallId: string; toolName: string; output: string; isError: boolean }
  )[];
}

/** How a turn stands. */
export interface Snapshot {
  /** The task's id, as is `conversationId`. */
  agentId: string;
  conversationId: string;
  runId: string;
  status: "running" | "completed" | "aborted" | "failed";
  iteration: number;
  messages: readonly RunMessage[];
  usage: {
    inputTokens: number;
    outputTokens: number;
    cacheReadTokens: number;
    cacheWriteTokens: number;
    totalCost?: number;
  };
}

export interface Stop {
  /** Ends the turn. */
  stop?: boolean;
  reason?: string;
}

export interface ToolResult {
  output: unknown;
  isError?: boolean;
}

type Hook<Given, Answer = never> = (
  context: { snapshot: Snapshot } & Given,
  // biome-ignore lint/suspicious/noConfusingVoidType: a hook need not return anything.
) => Later<Answer | undefined | void>;

type CallGiven = { tool: { name: string }; toolCall: ToolCall; input: Record<string, unknown> };

export interface Hooks {
  beforeRun?: Hook<unknown, Stop>;
  afterRun?: Hook<{
    result: Omit<Snapshot, "iteration"> & { iterations: number; outputText: string; error?: Error };
  }>;
  beforeModel?: Hook<
    { request: { systemPrompt: string; messages: readonly RunMessage[]; tools: { name: string }[] } },
    Stop
  >;
  afterModel?: Hook<{ assistantMessage: RunMessage; finishReason: string }, Stop>;
  /** `skip` refuses the call, and `input` replaces its arguments. A throw fails it. */
  beforeTool?: Hook<CallGiven, Stop & { skip?: boolean; input?: object; appendContext?: string }>;
  afterTool?: Hook<
    CallGiven & { result: ToolResult; durationMs: number },
    Stop & { result?: ToolResult; appendContext?: string }
  >;
  onEvent?: Hook<{ type: string }>;
}

export interface Plugin {
  name: string;
  manifest?: { capabilities: string[] };
  disabled?: boolean;
  setup?(
    api: PluginApi,
    context: { workspaceInfo: { rootPath: string; latestGitBranchName?: string } },
  ): Later<void>;
  hooks?: Hooks;
}

/** Only gives the types. */
export function createTool<Input>(tool: Tool<Input>): Tool<Input> {
  return tool;
}
