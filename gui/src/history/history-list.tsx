import { Folder, Folders } from "lucide-react";
import { useState } from "react";
import { useRequest } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Menu } from "../components/menu.tsx";
import { ErrorNotice } from "../components/notice.tsx";
import { TaskRow } from "./task-row.tsx";
import { periodOf } from "./times.ts";

const PAGE = 50;
const MOST = 1000;

export function HistoryList() {
  const [query, setQuery] = useState("");
  const [workspaceOnly, setWorkspaceOnly] = useState(true);
  const [limit, setLimit] = useState(PAGE);
  const filter = { query: query.trim() || undefined, workspaceOnly, limit };
  const { data, error } = useRequest("task/list", filter, "task/listChanged");
  const periods = Map.groupBy(data?.tasks ?? [], (task) => periodOf(task.updatedAt));

  return (
    <div className="history">
      <div className="row">
        <input
          type="search"
          className="input"
          aria-label="Search tasks"
          placeholder={workspaceOnly ? "Search tasks" : "Search all folders"}
          maxLength={1000}
          value={query}
          onChange={(event) => setQuery(event.target.value)}
        />
        <Menu
          label="Folders to show"
          icon={workspaceOnly ? Folder : Folders}
          items={[
            { label: "This folder", checked: workspaceOnly, run: () => setWorkspaceOnly(true) },
            { label: "All folders", checked: !workspaceOnly, run: () => setWorkspaceOnly(false) },
          ]}
        />
      </div>
      <ErrorNotice error={error} />
      {data?.tasks.length === 0 && (
        <p className="history-empty muted">
          {filter.query ? "No task has those words." : "Your tasks will be listed here."}
        </p>
      )}
      {[...periods].map(([period, tasks]) => (
        <section key={period}>
          <h2 className="history-heading">{period}</h2>
          <ul className="plain-list">
            {tasks.map((task) => (
              <TaskRow key={task.id} task={task} />
            ))}
          </ul>
        </section>
      ))}
      {data?.nextCursor &&
        (limit < MOST ? (
          <Button variant="quiet" onClick={() => setLimit(Math.min(MOST, 2 * limit))}>
            Show more
          </Button>
        ) : (
          <p className="history-empty muted">Search to find older tasks.</p>
        ))}
    </div>
  );
}
