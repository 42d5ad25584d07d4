import { type ComponentType, lazy } from "react";
import { HelpScreen } from "../help/help-screen.tsx";
import { HistoryList } from "../history/history-list.tsx";

export type ScreenName = "chat" | "history" | "review" | "settings" | "rules" | "hooks" | "mcp" | "help";

interface Screen {
  title: string;
  /** It may be `lazy()`. The shell gives it a header with a way back, and a column that scrolls. */
  Content: ComponentType;
}

/** What can stand in place of the chat. `app.show(name)` goes there. */
export const screens: Record<Exclude<ScreenName, "chat">, Screen> = {
  history: { title: "History", Content: HistoryList },
  review: {
    title: "Review",
    Content: lazy(async () => ({ default: (await import("../review/review-screen.tsx")).ReviewScreen })),
  },
  settings: { title: "Settings", Content: lazy(() => import("../settings/settings-screen.tsx")) },
  rules: { title: "Rules and skills", Content: lazy(() => import("../rules/rules-screen.tsx")) },
  hooks: { title: "Hooks", Content: lazy(() => import("../hooks/hooks-screen.tsx")) },
  mcp: { title: "MCP servers", Content: lazy(() => import("../mcp/mcp-screen.tsx")) },
  help: { title: "Help", Content: HelpScreen },
};
