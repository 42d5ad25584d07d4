import { CircleAlert, Hand } from "lucide-react";
import type { TaskInfo } from "../../../protocol/events.ts";
import { useApp, useAppState } from "../app/hooks.ts";
import { Icon, Spinner } from "../components/icon.tsx";
import { folderName } from "../text/paths.ts";
import { TaskMenu } from "./task-menu.tsx";
import { formatAge } from "./times.ts";
import "./history.css";

export function TaskRow({ task }: { task: TaskInfo }) {
  const app = useApp();
  const isOpen = useAppState((state) => state.taskId === task.id);
  const ownRoot = useAppState((state) => state.workspaceRoots[0]);
  const [root = ""] = task.workspaceRoots;
  const title = task.title || "Untitled";

  return (
    <li className="task-row row">
      <button
        type="button"
        className="task-open grow row"
        aria-current={isOpen}
        title={title}
        onClick={() => app.openTask(task.id)}
      >
        <span className="grow">
          <span className="task-title truncate">{title}</span>
          {root !== ownRoot && <span className="task-title truncate small muted">{folderName(root)}</span>}
        </span>
        <span className="task-state small row">
          {task.live && !isOpen && task.status !== "running" && (
            <span title="Open in another window">Live ·</span>
          )}
          <State task={task} />
        </span>
      </button>
      <TaskMenu task={task} label={`Actions for ${title}`} />
    </li>
  );
}

function State({ task }: { task: TaskInfo }) {
  if (task.waiting) {
    return (
      <span className="row warning">
        <Icon of={Hand} /> Needs you
      </span>
    );
  }
  if (task.status === "running") {
    return (
      <>
        <Spinner /> Running
      </>
    );
  }
  return (
    <>
      {task.status === "failed" && (
        <span className="row danger" role="img" aria-label="Failed" title="Failed">
          <Icon of={CircleAlert} />
        </span>
      )}
      {formatAge(task.updatedAt)}
    </>
  );
}
