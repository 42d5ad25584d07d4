import { Check, Download, Trash2 } from "lucide-react";
import { type FormEvent, useEffect, useState } from "react";
import type { LocalModel } from "../../../protocol/methods/local-models.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { useStore } from "../app/store.ts";
import { Button, IconButton } from "../components/button.tsx";
import { TextField } from "../components/fields.tsx";
import { Icon } from "../components/icon.tsx";
import { Notice } from "../components/notice.tsx";
import { type PullState, pull, pullStore } from "./pull.ts";
import "./local-models.css";

type Running = NonNullable<PullState["running"]>;

const STAGES = { runtime: "Installing the runtime", download: "Downloading", verify: "Checking" };

const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;

/** For the first-run screen, which closes by itself once a model is in the config. */
export function LocalModelOffer() {
  return (
    <>
      <h3>Or let Axle run a model</h3>
      <LocalModels />
    </>
  );
}

export function LocalModels() {
  const app = useApp();
  const { data, error, reload } = useRequest("localModel/list", {}, "config/changed");
  const { running, error: failure } = useStore(pullStore(app), (state) => state);
  const [path, setPath] = useState("");
  const isBusy = running !== undefined;
  useEffect(() => {
    if (!isBusy) reload();
  }, [isBusy, reload]);
  if (!data) return error ? <Notice level="error">{error}</Notice> : null;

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
        <ul className="card plain-list local-models" aria-label="Built-in models">
          {shown.map((model) => (
            <Row key={model.id} model={model} running={running} onRemove={() => remove(model.id)} />
          ))}
        </ul>
      )}
      {failure && (
        <Notice level="error" live onDismiss={() => pullStore(app).set({})}>
          {failure}
        </Notice>
      )}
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
        {state !== "absent" && !isOwn && <RemoveButton model={model} onRemove={onRemove} />}
      </div>
      {isOwn && <Progress running={running} />}
    </li>
  );
}

function RemoveButton({ model: { title }, onRemove }: { model: LocalModel; onRemove(): void }) {
  const [isAsking, setAsking] = useState(false);
  if (!isAsking)
    return <IconButton icon={Trash2} label={`Delete ${title}`} onClick={() => setAsking(true)} />;
  return (
    <Button variant="danger" autoFocus onBlur={() => setAsking(false)} onClick={onRemove}>
      Delete
    </Button>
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
