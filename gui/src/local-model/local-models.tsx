import { Check, Download } from "lucide-react";
import { type FormEvent, useEffect, useState } from "react";
import type { LocalModel } from "../../../protocol/methods/local-models.ts";
import { gigabytes } from "../../../protocol/sizes.ts";
import type { Download as DownloadState } from "../app/download.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { useStore } from "../app/store.ts";
import { Button } from "../components/button.tsx";
import { DeleteButton } from "../components/delete-button.tsx";
import { TextField } from "../components/fields.tsx";
import { Icon } from "../components/icon.tsx";
import { ErrorNotice } from "../components/notice.tsx";
import { pull } from "./pull.ts";
import "./local-models.css";

type Running = NonNullable<DownloadState["running"]>;

const STAGES = { runtime: "Installing the runtime", download: "Downloading", verify: "Checking" };

export function LocalModels() {
  const app = useApp();
  const { data, error, reload } = useRequest("localModel/list", {}, "config/changed");
  const { running, error: failure } = useStore(app.downloads.chat, (state) => state);
  const [path, setPath] = useState("");
  const isBusy = running !== undefined;
  useEffect(() => {
    if (!isBusy) reload();
  }, [isBusy, reload]);
  if (!data) return <ErrorNotice error={error} />;

  const shown = data.models.filter(({ fits, state }) => fits || state !== "absent");
  const remove = (model: string) =>
    app.attempt((client) => client.request("localModel/remove", { model })).then(reload);

  function submit(event: FormEvent): void {
    event.preventDefault();
    // "Copy as path" on Windows adds quotes.
    if (!isBusy) void pull(app, path.trim().replace(/^"(.*)"$/, "$1"));
  }

  return (
    <div className="stack">
      <p className="muted">
        {shown.length > 0
          ? "No key and no server. These fit this machine's memory, and come from Hugging Face."
          : `None of the offered models fits in this machine's ${gigabytes(data.memory)} of memory.`}
        {!data.hasRuntime && " The first one also installs node-llama-cpp from npm (under 100 MB)."}
      </p>
      {shown.length > 0 && (
        <ul className="card card-list plain-list" aria-label="Built-in models">
          {shown.map((model) => (
            <Row key={model.id} model={model} running={running} onRemove={() => remove(model.id)} />
          ))}
        </ul>
      )}
      <ErrorNotice error={failure} onDismiss={() => app.downloads.chat.set({})} />
      <details className="local-own">
        <summary>Use a GGUF file that you have</summary>
        <form className="stack" onSubmit={submit}>
          <TextField label="Path of the file" value={path} onChange={setPath} required />
          {running && !shown.some(({ id }) => id === running.model) && <Progress running={running} />}
          <div>
            <Button type="submit" disabled={isBusy}>
              {data.hasRuntime ? "Add the file" : "Install and add"}
            </Button>
          </div>
        </form>
      </details>
    </div>
  );
}

function Row({ model, running, onRemove }: { model: LocalModel; running?: Running; onRemove(): void }) {
  const app = useApp();
  const { id, title, note, bytes, state, inUse } = model;
  const isOwn = running?.model === id;
  const action = isOwn ? "Stop" : { absent: "Download", partial: "Resume", ready: "Use" }[state];

  return (
    <li>
      <div className="row">
        <span className="grow">
          <strong>{title}</strong>
          <span className="muted small local-note">
            {gigabytes(bytes)} · {note}
          </span>
        </span>
        {inUse ? (
          <span className="row muted">
            <Icon of={Check} /> Ready
          </span>
        ) : (
          <Button
            icon={action === "Download" ? Download : undefined}
            aria-label={`${action} ${title}`}
            disabled={running && !isOwn}
            onClick={() => (isOwn ? running.stop() : pull(app, id))}
          >
            {action}
          </Button>
        )}
        {state !== "absent" && !isOwn && <DeleteButton name={title} onDelete={onRemove} />}
      </div>
      {isOwn && <Progress running={running} />}
    </li>
  );
}

function Progress({ running: { progress } }: { running: Running }) {
  const stage = progress ? STAGES[progress.stage] : "Starting";
  const amount = progress?.total ? `: ${gigabytes(progress.done)} of ${gigabytes(progress.total)}` : "…";
  return (
    <div className="local-progress">
      <progress
        aria-label={stage}
        max={1}
        value={progress?.total ? progress.done / progress.total : undefined}
      />
      <span className="muted small">
        {stage}
        {amount}
      </span>
    </div>
  );
}
