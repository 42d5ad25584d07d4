import { Trash2 } from "lucide-react";
import { useState } from "react";
import { Button, IconButton } from "./button.tsx";

/** It takes a second click. */
export function DeleteButton({ name, onDelete }: { name: string; onDelete(): void }) {
  const [isAsking, setAsking] = useState(false);
  if (!isAsking) return <IconButton icon={Trash2} label={`Delete ${name}`} onClick={() => setAsking(true)} />;
  return (
    <Button variant="danger" autoFocus onBlur={() => setAsking(false)} onClick={onDelete}>
      Delete
    </Button>
  );
}
