import type { Client } from "../../../protocol/client.ts";
import type { TaskView } from "../../../protocol/events.ts";
import type { ContextItem, Image, Mode } from "../../../protocol/items.ts";
import type { ThemeChoice } from "../theme/theme.ts";
import type { ScreenName } from "./screens.ts";

export interface Draft {
  text: string;
  context: ContextItem[];
  images: Image[];
}

export const EMPTY_DRAFT: Draft = { text: "", context: [], images: [] };
/** Stands for the id of a task that has no message yet, and so does not exist in the core. */
export const NEW_TASK = "new";

/** What comes back after a reload. */
export interface KeptState {
  taskId?: string;
  /** By task. */
  drafts: Record<string, Draft>;
  /** Sent messages, the latest first. */
  prompts: string[];
  /** For the next new task. */
  mode: Mode;
  model?: string;
  /** Unset until the user picks a level here. Until then the config decides. */
  permissions?: "ask" | "auto";
}

export interface AppState extends KeptState {
  theme: ThemeChoice;
  screen: ScreenName;
  /** Where Back and Esc lead. */
  backTo: ScreenName;
  /** Unset until the first connection. Each reconnection makes a new one. */
  client?: Client;
  workspaceRoots: string[];
  /** Set while the core cannot be reached. */
  lost?: { reason: string; final: boolean };
  /** The open task, once it has loaded. */
  view?: TaskView;
  /** Why the open task did not load. */
  viewError?: string;
  /** The last action that failed, until the user dismisses it. */
  error?: string;
  /** Rises when the composer should take the focus. Only an act of the user may raise it. */
  focusRequests: number;
  /** A message is on its way to the core. */
  sending: boolean;
}

export const initialState: AppState = {
  drafts: {},
  prompts: [],
  mode: "act",
  theme: "system",
  screen: "chat",
  backTo: "chat",
  workspaceRoots: [],
  focusRequests: 0,
  sending: false,
};

export function draftOf({ drafts, taskId = NEW_TASK }: KeptState): Draft {
  return drafts[taskId] ?? EMPTY_DRAFT;
}

export function isEmpty({ text, context, images }: Draft): boolean {
  return text.trim() === "" && context.length === 0 && images.length === 0;
}
