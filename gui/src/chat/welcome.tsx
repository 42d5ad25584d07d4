import { BookOpen, Bug, ScanSearch } from "lucide-react";
import { useApp, useAppState, useRequest } from "../app/hooks.ts";
import { EMPTY_DRAFT } from "../app/state.ts";
import { Icon } from "../components/icon.tsx";
import { appendToDraft } from "../composer/send.ts";
import { TaskRow } from "../history/task-row.tsx";
import { folderName } from "../text/paths.ts";

const STARTERS = [
  {
    icon: BookOpen,
    label: "Explain this project",
    text: "Explain how this project is organised, and where to start reading.",
  },
  { icon: Bug, label: "Fix a failing test", text: "Run the tests, and fix what fails." },
  {
    icon: ScanSearch,
    label: "Review my changes",
    text: "Review my uncommitted changes, and list the problems that you find.",
  },
];

export function Welcome() {
  const app = useApp();
  const root = useAppState((state) => state.workspaceRoots[0] ?? "");
  const recent =
    useRequest("task/list", { workspaceOnly: true, limit: 3 }, "task/listChanged").data?.tasks ?? [];

  function start(text: string): void {
    appendToDraft(app, { ...EMPTY_DRAFT, text });
    app.focusComposer();
  }

  return (
    <div className="welcome">
      <div className="column">
        <h2 className="welcome-title">
          What shall we do in <span title={root}>{folderName(root)}</span>?
        </h2>
        <p className="muted">
          Type <kbd>@</kbd> to add a file, and <kbd>/</kbd> for commands. In Plan mode, Axle changes nothing.
        </p>
        <div className="welcome-starters">
          {STARTERS.map(({ icon, label, text }) => (
            <button key={label} type="button" className="card row" onClick={() => start(text)}>
              <Icon of={icon} className="muted" />
              {label}
            </button>
          ))}
        </div>
        {recent.length > 0 && (
          <section className="welcome-recent">
            <h3 className="history-heading">Recent</h3>
            <ul className="plain-list">
              {recent.map((task) => (
                <TaskRow key={task.id} task={task} />
              ))}
            </ul>
          </section>
        )}
      </div>
    </div>
  );
}
