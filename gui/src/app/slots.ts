import type { ComponentType } from "react";
import type { TaskView } from "../../../protocol/events.ts";
import type { Item } from "../../../protocol/items.ts";
import { IndexBanner } from "../index/index-banner.tsx";
import { ChangesBar } from "../review/changes-bar.tsx";
import { RewindActions } from "../review/message-actions.tsx";
import { PlanBar } from "../review/plan-bar.tsx";
import { ConfigBanner } from "../settings/config-banner.tsx";
import { HandOverBar } from "../subagents/hand-over-bar.tsx";
import { TodosBar } from "../todos/todos-bar.tsx";
import { TrustBanner } from "../trust/trust-banner.tsx";

// Where features join the app: one line each. A component renders nothing when it has nothing to say.

/** Under the header, on every screen. */
export const banners: ComponentType[] = [TrustBanner, ConfigBanner, IndexBanner];

/** Between the conversation and the composer. */
export const taskBars: ComponentType<{ view: TaskView }>[] = [TodosBar, ChangesBar, PlanBar, HandOverBar];

/** Icon buttons on a message of the user. */
export const messageActions: ComponentType<{ taskId: string; item: Extract<Item, { type: "user" }> }>[] = [
  RewindActions,
];
