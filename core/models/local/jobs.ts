// What the core and the model's process say to each other.

export interface Sampling {
  maxTokens?: number;
  temperature?: number;
  topP?: number;
  topK?: number;
  minP?: number;
  stop?: string[];
}

export type ChatItem = { type: "system" | "user"; text: string } | { type: "model"; response: string[] };

export type Job =
  | { type: "chat"; history: ChatItem[]; sampling: Sampling }
  | { type: "complete"; prefix: string; suffix?: string; sampling: Sampling };

export interface EmbedJob {
  type: "embed";
  texts: readonly string[];
}

export type Order<Work = Job> = { id: number; job: Work } | { id: number; cancel: true };

export type Report =
  | { type: "text" | "reasoning"; text: string }
  | { type: "done"; cutOff: boolean; input: number; output: number; vectors?: number[][] }
  | { type: "failed"; message: string; overflow?: boolean };
