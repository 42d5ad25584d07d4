import { Pause, Play } from "lucide-react";
import type { IndexStatus } from "../../../protocol/methods/index.ts";
import { useApp } from "../app/hooks.ts";
import { IconButton } from "../components/button.tsx";
import { exactCount } from "../text/counts.ts";
import "./index.css";

interface Work {
  label: string;
  amount: string;
  /** From 0 to 1, once the whole is known. */
  share?: number;
}

/** What is under way, or would be but for a pause. */
export function workOf({ state, files, indexed, vectors }: IndexStatus): Work | undefined {
  const part = (label: string, done: number, all: number, unit: string): Work => ({
    label: state === "paused" ? "Indexing is paused" : label,
    amount: `${exactCount(done)} of ${exactCount(all)} ${unit}`,
    share: all > 0 ? done / all : 0,
  });
  if (state === "scanning") return { label: "Looking for files", amount: exactCount(files) };
  if (state !== "building" && vectors?.state === "embedding")
    return part("Embedding", vectors.embedded, vectors.chunks, "chunks");
  return state === "building" || state === "paused" ? part("Indexing", indexed, files, "files") : undefined;
}

export function IndexProgress({ status }: { status: IndexStatus }) {
  const app = useApp();
  const work = workOf(status);
  if (!work) return null;

  const isPaused = status.state === "paused";
  return (
    <div className="row">
      <div className="grow index-progress">
        <span className="muted small">
          {work.label}: {work.amount}
        </span>
        <progress aria-label={work.label} max={1} value={work.share} />
      </div>
      <IconButton
        icon={isPaused ? Play : Pause}
        label={isPaused ? "Resume indexing" : "Pause indexing"}
        onClick={() =>
          app.attempt(async (client) => {
            await client.request("index/pause", { paused: !isPaused });
            // The search that began the work may be long over.
            if (isPaused) await client.request("index/build", {});
          })
        }
      />
    </div>
  );
}
