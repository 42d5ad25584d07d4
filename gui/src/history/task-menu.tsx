import { Download, Ellipsis, Pencil, Trash2 } from "lucide-react";
import { useState } from "react";
import type { TaskInfo } from "../../../protocol/events.ts";
import { useApp } from "../app/hooks.ts";
import { ConfirmDialog } from "../components/dialog.tsx";
import { TextField } from "../components/fields.tsx";
import { Menu } from "../components/menu.tsx";
import { exportTask } from "./export-task.ts";

export function TaskMenu({ task, label }: { task: TaskInfo; label: string }) {
  const app = useApp();
  const [dialog, setDialog] = useState<"rename" | "delete">();
  const close = (): void => setDialog(undefined);

  return (
    <>
      <Menu
        label={label}
        icon={Ellipsis}
        items={[
          { label: "Rename", icon: Pencil, run: () => setDialog("rename") },
          { label: "Export to Markdown", icon: Download, run: () => exportTask(app, task) },
          { label: "Delete", icon: Trash2, danger: true, run: () => setDialog("delete") },
        ]}
      />
      {dialog === "rename" && <RenameDialog task={task} close={close} />}
      {dialog === "delete" && <DeleteDialog task={task} close={close} />}
    </>
  );
}

interface TaskDialogProps {
  task: TaskInfo;
  close(): void;
}

function RenameDialog({ task, close }: TaskDialogProps) {
  const app = useApp();
  const [title, setTitle] = useState(task.title);

  function rename(): void {
    void app.attempt((client) => client.request("task/update", { taskId: task.id, title }));
    close();
  }

  return (
    <ConfirmDialog
      title="Rename task"
      verb="Rename"
      disabled={title.trim() === ""}
      onClose={close}
      onSubmit={rename}
    >
      <TextField
        label="Title"
        value={title}
        maxLength={200}
        onChange={setTitle}
        onFocus={(event) => event.target.select()}
      />
    </ConfirmDialog>
  );
}

function DeleteDialog({ task, close }: TaskDialogProps) {
  const app = useApp();

  function remove(): void {
    void app.attempt((client) => client.request("task/delete", { taskId: task.id }));
    close();
  }

  return (
    <ConfirmDialog title="Delete this task?" verb="Delete" danger onClose={close} onSubmit={remove}>
      <p>
        “{task.title || "Untitled"}” will be {task.status === "running" && "stopped and "}deleted for good.
        Your files stay as they are.
      </p>
    </ConfirmDialog>
  );
}
