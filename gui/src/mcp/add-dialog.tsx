import { useState } from "react";
import { useAction } from "../app/use-action.ts";
import { ConfirmDialog } from "../components/dialog.tsx";
import { TextArea, TextField } from "../components/fields.tsx";
import { ErrorNotice } from "../components/notice.tsx";
import { isAddress, typedServer } from "./typed-server.ts";

export function AddDialog({ onClose }: { onClose(): void }) {
  const [name, setName] = useState("");
  const [target, setTarget] = useState("");
  const [pairs, setPairs] = useState("");
  const { busy, error, run } = useAction();
  const add = () =>
    run((client) => client.request("mcp/add", typedServer(name.trim(), target, pairs)).then(onClose));

  return (
    <ConfirmDialog title="Add a server" verb="Add" busy={busy} onClose={onClose} onSubmit={add}>
      <TextField label="Name" value={name} onChange={setName} required />
      <TextField
        label="Command or address"
        hint="A command runs on this machine, with your rights."
        value={target}
        onChange={setTarget}
        required
      />
      <TextArea
        label={isAddress(target) ? "Headers" : "Environment variables"}
        placeholder={isAddress(target) ? "Authorization: Bearer …" : "API_KEY=…"}
        hint="If it needs any, one a line. Keys and tokens are kept out of the config."
        spellCheck={false}
        value={pairs}
        onChange={setPairs}
      />
      <ErrorNotice error={error} />
    </ConfirmDialog>
  );
}
