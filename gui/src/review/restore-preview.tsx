import type { Restored, RestoredFile } from "../../../protocol/methods/checkpoints.ts";
import { useAppState } from "../app/hooks.ts";
import { DiffView } from "../components/diff-view.tsx";
import { Checkbox } from "../components/fields.tsx";
import { Spinner } from "../components/icon.tsx";
import { Notice } from "../components/notice.tsx";
import { counted } from "../text/counts.ts";
import { shortPath } from "../text/paths.ts";
import { revealHidden } from "../text/reveal-hidden.ts";
import "./review.css";

const MAX_LISTED = 200;
const ACTIONS: Record<RestoredFile["action"], string> = {
  create: "Bring back",
  modify: "Restore",
  delete: "Delete",
  conflict: "Conflict",
  lost: "Cannot restore",
  failed: "Failed",
};

interface RestorePreviewProps {
  preview: { data?: Restored; error?: string };
  overwrite: boolean;
  onOverwrite(overwrite: boolean): void;
}

/** Every file that a restore would touch, with conflicts first. */
export function RestorePreview({ preview: { data, error }, overwrite, onOverwrite }: RestorePreviewProps) {
  const roots = useAppState((state) => state.view?.task.workspaceRoots) ?? [];
  if (error) return <Notice level="error">{error}</Notice>;
  if (!data) return <Spinner />;
  if (data.files.length === 0) return <p className="muted">No file will change.</p>;

  const conflicts = data.files.filter(({ action }) => action === "conflict");
  const files = [...conflicts, ...data.files.filter(({ action }) => action !== "conflict")];
  return (
    <>
      <ul className="restore-files plain-list" aria-label="Files">
        {files.slice(0, MAX_LISTED).map(({ path, action, reason, diff }) => (
          <li key={path}>
            <div className="row">
              <span className="review-path grow">{revealHidden(shortPath(path, roots))}</span>
              <span className={`small restore-${action}`}>{ACTIONS[action]}</span>
            </div>
            {reason && (
              <p className="small muted">
                {reason} {diff && "Overwriting it would do this:"}
              </p>
            )}
            {diff && <DiffView diff={diff} firstLines={20} />}
          </li>
        ))}
        {files.length > MAX_LISTED && (
          <li className="muted">and {counted(files.length - MAX_LISTED, "file")} more</li>
        )}
      </ul>
      {conflicts.length > 0 && (
        <Checkbox
          label="Overwrite files in conflict"
          hint="Otherwise they stay as they are. Redo brings back what is overwritten."
          checked={overwrite}
          onChange={onOverwrite}
        />
      )}
    </>
  );
}
