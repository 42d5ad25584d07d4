import { Check, History } from "lucide-react";
import { useState } from "react";
import type { Client } from "../../../protocol/client.ts";
import type { TaskView } from "../../../protocol/events.ts";
import type { Checkpoint } from "../../../protocol/methods/checkpoints.ts";
import { useApp, useAppState } from "../app/hooks.ts";
import { useReloadOnFocus } from "../app/use-reload-on-focus.ts";
import { Button } from "../components/button.tsx";
import { DiffStat } from "../components/diff-view.tsx";
import { SelectField } from "../components/fields.tsx";
import { ErrorNotice } from "../components/notice.tsx";
import { counted } from "../text/counts.ts";
import { RestoreDialog } from "./restore-dialogs.tsx";
import { ReviewedFile } from "./reviewed-file.tsx";
import { useTaskRequest } from "./use-task-request.ts";
import "./review.css";

/** Past this many, files start folded, so that a large change opens at once. */
const UNFOLDED_FILES = 12;

export function ReviewScreen() {
  const view = useAppState((state) => state.view);
  if (!view) return <p className="review muted">Open a task to see what it changed.</p>;
  return <Review key={view.task.id} view={view} />;
}

function optionOf({ id, label }: Checkpoint, at: number) {
  return { value: `${id}`, label: `Before ${at + 1}: ${label.slice(0, 80)}` };
}

function Review({ view }: { view: TaskView }) {
  const app = useApp();
  const taskId = view.task.id;
  const [range, setRange] = useState<{ from: number; to?: number }>({ from: 0 });
  const [isRestoring, setRestoring] = useState(false);
  const checkpoints = useTaskRequest("checkpoint/list", { taskId }, view).data?.checkpoints ?? [];
  const { data, error, reload } = useTaskRequest("review/read", { taskId, ...range }, view);

  useReloadOnFocus(reload);

  const act = (action: (client: Client) => Promise<unknown>) => app.attempt(action).finally(reload);
  const { from, to } = range;
  const isWhole = from === 0 && to === undefined;
  const isFromRestore = checkpoints.find(({ id }) => id === from)?.kind === "restore";
  const options = checkpoints.map(optionOf);
  const files = data?.files ?? [];
  const sum = (field: "added" | "removed") => files.reduce((total, file) => total + file[field], 0);

  return (
    <div className="review stack">
      <div className="review-range">
        <SelectField
          label="From"
          value={`${from}`}
          options={[{ value: "0", label: "The start" }, ...options]}
          onChange={(value) =>
            setRange({ from: Number(value), to: to !== undefined && to > Number(value) ? to : undefined })
          }
        />
        <SelectField
          label="To"
          value={`${to ?? ""}`}
          options={[...options.filter(({ value }) => Number(value) > from), { value: "", label: "Now" }]}
          onChange={(value) => setRange({ from, to: value ? Number(value) : undefined })}
        />
      </div>
      <ErrorNotice error={error} />
      {data && (
        <div className="review-summary row wrap">
          <span role="status">
            {files.length > 0 ? counted(files.length + data.omitted, "file") : "No changes."}
          </span>
          {files.length > 0 && <DiffStat added={sum("added")} removed={sum("removed")} />}
          <span className="row">
            {isWhole && files.some(({ kept }) => !kept) && (
              <Button icon={Check} onClick={() => act((client) => client.request("review/keep", { taskId }))}>
                Keep all
              </Button>
            )}
            {to === undefined && (files.length > 0 || isFromRestore) && view.task.status !== "running" && (
              <Button
                icon={History}
                title="Go back to the point under From"
                onClick={() => setRestoring(true)}
              >
                Restore
              </Button>
            )}
          </span>
        </div>
      )}
      {files.map((file, at) => (
        <ReviewedFile
          key={file.path}
          taskId={taskId}
          file={file}
          range={range}
          startsOpen={at < UNFOLDED_FILES}
          act={isWhole ? act : undefined}
        />
      ))}
      {data && data.omitted > 0 && (
        <p className="muted">{counted(data.omitted, "file")} more cannot be shown. Choose a shorter range.</p>
      )}
      {isRestoring && (
        <RestoreDialog
          taskId={taskId}
          checkpoint={from}
          filesOnly={!isFromRestore}
          onClose={() => setRestoring(false)}
        />
      )}
    </div>
  );
}
