import { History, Pencil } from "lucide-react";
import { useState } from "react";
import type { Item } from "../../../protocol/items.ts";
import { useAppState } from "../app/hooks.ts";
import { IconButton } from "../components/button.tsx";
import { EditMessageDialog, RestoreDialog } from "./restore-dialogs.tsx";

export function RewindActions({ taskId, item }: { taskId: string; item: Extract<Item, { type: "user" }> }) {
  const isRunning = useAppState((state) => state.view?.task.status === "running");
  const [open, setOpen] = useState<"edit" | "restore">();
  const close = () => setOpen(undefined);
  if (isRunning) return null;

  return (
    <>
      <IconButton icon={Pencil} label="Edit and run from here" onClick={() => setOpen("edit")} />
      <IconButton icon={History} label="Restore to before this message" onClick={() => setOpen("restore")} />
      {open === "edit" && <EditMessageDialog taskId={taskId} message={item} onClose={close} />}
      {open === "restore" && (
        <RestoreDialog taskId={taskId} checkpoint={item.id} message={item} onClose={close} />
      )}
    </>
  );
}
