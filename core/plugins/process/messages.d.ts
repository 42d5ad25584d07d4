import type { Hooks, RunMessage, Snapshot } from "../../../protocol/sdk/plugin.ts";

export interface LoadRequest {
  kind: "plugin" | "config";
  entries: string[];
  root: string;
  branch?: string;
}

export interface HookRequest {
  name: Exclude<keyof Hooks, "onEvent">;
  snapshot: Omit<Snapshot, "messages">;
  /** Only what changed since the last hook of this turn is sent. */
  messages: { kept: number; added: RunMessage[] };
  given: Record<string, unknown>;
}

export interface ProviderRequest {
  name: string;
  query: string;
  fullInput: string;
}

/** What the core sends to a plugin's process. */
export type Order =
  | { type: "request"; id: number; name: string; params: unknown }
  | { type: "cancel"; id: number }
  | { type: "reply"; askId: number; value?: unknown; error?: string };

/** What comes back. An `ask` is a question to the core, on behalf of the request with that `id`. */
export type Report =
  | { type: "answer"; id: number; value?: unknown; error?: string }
  | { type: "ask"; id: number; askId: number; name: string; params: unknown };

export type Ask = <Value>(name: string, params?: unknown) => Promise<Value>;
