import { Check, ChevronRight, FileDiff, Undo2 } from "lucide-react";
import { type MouseEvent, useState } from "react";
import type { Client } from "../../../protocol/client.ts";
import type { ReviewFile } from "../../../protocol/methods/checkpoints.ts";
import { useApp, useAppState } from "../app/hooks.ts";
import { Button, IconButton } from "../components/button.tsx";
import { DiffStat, DiffView } from "../components/diff-view.tsx";
import { Icon } from "../components/icon.tsx";
import { shortPath } from "../text/paths.ts";
import { revealHidden } from "../text/reveal-hidden.ts";

const CHANGES = { create: "new", modify: "", delete: "deleted" };

interface ReviewedFileProps {
  taskId: string;
  file: ReviewFile;
  range: { from: number; to?: number };
  startsOpen: boolean;
  /** Without it, the file is only shown. */
  act?(action: (client: Client) => Promise<unknown>): Promise<unknown>;
}

export function ReviewedFile({ taskId, file, range, startsOpen, act }: ReviewedFileProps) {
  const { host } = useApp();
  const roots = useAppState((state) => state.view?.task.workspaceRoots) ?? [];
  const [toggled, setToggled] = useState<boolean>();
  const { path, hunks, note } = file;
  const name = revealHidden(shortPath(path, roots));
  const isKept = act !== undefined && file.kept;
  const isOpen = toggled ?? (startsOpen && !isKept);

  function keep(hunk?: string): void {
    setToggled(hunk === undefined ? undefined : toggled);
    void act?.((client) => client.request("review/keep", { taskId, path, hunk }));
  }

  function revert(event: MouseEvent, hunk?: string): void {
    // The next hunk moves under the pointer, and the second click of a double click would revert it unseen.
    if (event.detail > 1) return;
    void act?.(async (client) => {
      const { files } = await client.request("review/revert", { taskId, path, hunk });
      const refused = files.find(({ action }) => ["conflict", "lost", "failed"].includes(action));
      if (refused) throw new Error(`${name} was not reverted. ${refused.reason}`);
    });
  }

  return (
    <section className="review-file" aria-label={name}>
      <div className="review-file-title row">
        <button
          type="button"
          className="review-toggle row grow"
          aria-expanded={isOpen}
          onClick={() => setToggled(!isOpen)}
        >
          <Icon of={ChevronRight} />
          <span className="review-path">{name}</span>
          <span className="small muted">{CHANGES[file.change]}</span>
        </button>
        <DiffStat added={file.added} removed={file.removed} />
        <span className="review-file-actions row">
          {host.isEditor && hunks.length > 0 && (
            <IconButton
              icon={FileDiff}
              label="Open the diff"
              onClick={() => host.post({ type: "showReview", taskId, path, ...range })}
            />
          )}
          {isKept && <span className="review-kept small muted">Kept</span>}
          {act && !isKept && <IconButton icon={Check} label="Keep file" onClick={() => keep()} />}
          {act && <IconButton icon={Undo2} label="Revert file" onClick={(event) => revert(event)} />}
        </span>
      </div>
      {isOpen && note && <p className="review-note small muted">{note}</p>}
      {isOpen &&
        hunks.map(({ id, patch, kept }, at) => (
          // biome-ignore lint/a11y/useSemanticElements: it is no part of a form.
          <div
            key={id}
            className="review-hunk"
            role="group"
            aria-label={`Change ${at + 1} of ${hunks.length}`}
          >
            <DiffView diff={{ path, patch }} />
            {act && (hunks.length > 1 || note) && (
              <div className="review-hunk-actions row small">
                {kept ? (
                  <span className="review-kept muted">Kept</span>
                ) : (
                  <Button variant="quiet" icon={Check} onClick={() => keep(id)}>
                    Keep
                  </Button>
                )}
                <Button variant="quiet" icon={Undo2} onClick={(event) => revert(event, id)}>
                  Revert
                </Button>
              </div>
            )}
          </div>
        ))}
    </section>
  );
}
