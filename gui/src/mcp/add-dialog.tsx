import { useState } from "react";
import { Button } from "../components/button.tsx";
import { Dialog } from "../components/dialog.tsx";
import { TextField } from "../components/fields.tsx";
import { Notice } from "../components/notice.tsx";
import { useAction } from "./use-action.ts";

export function AddDialog({ onClose }: { onClose(): void }) {
  const [name, setName] = useState("");
  const [target, setTarget] = useState("");
  const { busy, error, run } = useAction();
  const add = () =>
    run((client) =>
      client.request("mcp/add", { config: { name: name.trim(), ...placeOf(target.trim()) } }).then(onClose),
    );

  return (
    <Dialog
      title="Add a server"
      onClose={onClose}
      onSubmit={add}
      actions={
        <Button type="submit" variant="primary" busy={busy}>
          Add
        </Button>
      }
    >
      <TextField label="Name" value={name} onChange={setName} required />
      <TextField
        label="Command or address"
        hint="A command runs on this machine, with your rights. Keys and headers go in the config file."
        value={target}
        onChange={setTarget}
        required
      />
      {error && (
        <Notice level="error" live>
          {error}
        </Notice>
      )}
    </Dialog>
  );
}

function placeOf(target: string): Record<string, unknown> {
  if (/^(http|ws)s?:\/\//i.test(target)) return { url: target };
  const words = target.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  const [command, ...args] = words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
  return { command, args };
}
