import { SquarePen } from "lucide-react";
import { useApp, useAppState } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { folderName } from "../text/paths.ts";
import { HistoryList } from "./history-list.tsx";

export function SideColumn() {
  const app = useApp();
  const roots = useAppState((state) => state.workspaceRoots);
  return (
    <nav className="side-column" aria-label="History">
      <div className="side-title row">
        <strong className="grow truncate" title={roots.join("\n")}>
          {roots.map(folderName).join(", ")}
        </strong>
        <Button icon={SquarePen} onClick={() => app.openTask()}>
          New task
        </Button>
      </div>
      <HistoryList />
    </nav>
  );
}
