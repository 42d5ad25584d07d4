import { Download, Ellipsis, Pencil, Trash2 } from "lucide-react";
import { useState } from "react";
import type { TaskInfo } from "../../../protocol/events.ts";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Dialog } from "../components/dialog.tsx";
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

  const actions = (
    <>
      <Button onClick={close}>Cancel</Button>
      <Button type="submit" variant="primary" disabled={title.trim() === ""}>
        Rename
      </Button>
    </>
  );
  return (
    <Dialog title="Rename task" onClose={close} onSubmit={rename} actions={actions}>
      <TextField
        label="Title"
        value={title}
        maxLength={200}
        onChange={setTitle}
        onFocus={(event) => event.target.select()}
      />
    </Dialog>
  );
}

function DeleteDialog({ task, close }: TaskDialogProps) {
  const app = useApp();

  function remove(): void {
    void app.attempt((client) => client.request("task/delete", { taskId: task.id }));
    close();
  }

  const actions = (
    <>
      <Button onClick={close}>Cancel</Button>
      <Button variant="danger" onClick={remove}>
        Delete
      </Button>
    </>
  );
  return (
    <Dialog title="Delete this task?" onClose={close} actions={actions}>
      <p>
        “{task.title || "Untitled"}” will be {task.status === "running" && "stopped and "}deleted for good.
        Your files stay as they are.
      </p>
    </Dialog>
  );
}
