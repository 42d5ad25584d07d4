import { ArrowLeft, History, Settings, SquarePen } from "lucide-react";
import { useEffect } from "react";
import { IconButton } from "../components/button.tsx";
import { TaskMenu } from "../history/task-menu.tsx";
import { useApp, useAppState } from "./hooks.ts";
import { screens } from "./screens.ts";

export function Header({ isWide }: { isWide: boolean }) {
  const app = useApp();
  const screen = useAppState((state) => state.screen);
  const task = useAppState((state) => state.view?.task);
  const isNew = useAppState((state) => state.taskId === undefined);
  const isWaiting = useAppState(({ view }) => Boolean(view?.approvals.length || view?.questions.length));
  const title = screen === "chat" ? (task?.title ?? (isNew ? "New task" : "")) : screens[screen].title;

  useEffect(() => {
    document.title = `${isWaiting ? "● " : ""}${task?.title ? `${task.title} – ` : ""}Axle`;
  }, [isWaiting, task?.title]);

  return (
    <header className="shell-header row">
      {screen !== "chat" && (
        <IconButton icon={ArrowLeft} label="Back" onClick={() => app.show(app.state.get().backTo)} />
      )}
      <h1 className="grow truncate" title={title}>
        {title || "Task"}
      </h1>
      {screen === "chat" && task && <TaskMenu task={task} label="Task actions" />}
      {!isWide && <IconButton icon={SquarePen} label="New task" onClick={() => app.openTask()} />}
      {!isWide && <IconButton icon={History} label="History" onClick={() => app.show("history")} />}
      <IconButton icon={Settings} label="Settings" onClick={() => app.show("settings")} />
    </header>
  );
}
