import type { Image, Mode } from "../../protocol/items.ts";

/** Data that only its own vendor can read, such as a signature. It goes back to that vendor unchanged. */
type VendorData = Record<string, unknown>;

interface TextPart {
  type: "text";
  text: string;
  vendorData?: VendorData;
}

interface ReasoningPart {
  type: "reasoning";
  text: string;
  vendorData?: VendorData;
}

export interface ToolCall {
  type: "tool-call";
  /** Never empty, and unique in the task. */
  id: string;
  name: string;
  /** As the model wrote them, so possibly broken or cut off. */
  arguments: string;
  /** Why a call that was written as text could not be read. The model is told, and it does not run. */
  problem?: string;
  vendorData?: VendorData;
}

export interface UserMessage {
  role: "user";
  text: string;
  /** What the user typed in it, which compaction keeps word for word. It ends `text`, except in a summary. */
  requests?: string[];
  summary?: true;
  images?: Image[];
}

export interface AssistantMessage {
  role: "assistant";
  parts: (TextPart | ReasoningPart | ToolCall)[];
  /** Who wrote it. Vendor data is dropped when the message goes to anyone else. */
  vendor: string;
}

export interface ToolMessage {
  role: "tool";
  callId: string;
  name: string;
  text: string;
  failed: boolean;
  images?: Image[];
}

/** A stored format, and never changed once made, so a provider may cache its wire form by identity. */
export type Message = UserMessage | AssistantMessage | ToolMessage;

export interface ToolSpec {
  name: string;
  description: string;
  /** A JSON Schema. */
  parameters: Record<string, unknown>;
}

export interface ModelRequest {
  system: string;
  messages: readonly Message[];
  tools: readonly ToolSpec[];
}

export interface TokenCounts {
  /** The whole prompt, with what was read from or written to the cache. */
  input: number;
  output: number;
  cacheRead: number;
  cacheWrite: number;
}

export interface Finish {
  type: "finish";
  message: AssistantMessage;
  /** `length`: the reply hit the output limit, so its last part may be cut off. */
  reason: "stop" | "length" | "filter";
  /** Absent when the server reports none. */
  tokens?: TokenCounts;
  /** In US dollars. Absent when the price is unknown. */
  cost?: number;
}

export type ModelEvent =
  | { type: "text"; text: string }
  | { type: "reasoning"; text: string }
  /** Nothing has arrived for this long, and the request is still open. */
  | { type: "waiting"; seconds: number }
  /** The attempt failed. All that it streamed is void, and another follows: by `fallback`, if that is given. */
  | { type: "retry"; attempt: number; delayMs: number; reason: string; fallback?: string }
  | Finish;

/** All that the agent knows of a model. */
export interface Model {
  /** Its name in the config. */
  name: string;
  /** The window in tokens, when it is known. */
  contextLength?: number;
  /** False when it is known to have no tool calls of its own. */
  nativeTools?: boolean;
  /** What its entry in the config has it told, in each mode. */
  instructions?: Record<Mode, string | undefined>;
  /** Ends with exactly one `finish`, or throws: the signal's reason on a cancel, else a `UserError`. */
  stream(request: ModelRequest, signal: AbortSignal): AsyncIterable<ModelEvent>;
}
