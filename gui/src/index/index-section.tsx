import { Download } from "lucide-react";
import type { Settings } from "../../../protocol/methods/config.ts";
import type { IndexStatus } from "../../../protocol/methods/index.ts";
import { megabytes } from "../../../protocol/sizes.ts";
import { download } from "../app/download.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { useStore } from "../app/store.ts";
import { Button } from "../components/button.tsx";
import { ErrorNotice, Notice } from "../components/notice.tsx";
import { counted, exactCount } from "../text/counts.ts";
import { folderName } from "../text/paths.ts";
import { IndexProgress, workOf } from "./index-progress.tsx";

export function IndexSection({ settings: { models } }: { settings: Settings }) {
  const app = useApp();
  const { data, error } = useRequest("index/status", {}, "index/progress");
  if (!data) return <ErrorNotice error={error} />;

  const embed = models.find(({ roles }) => roles.includes("embed"));
  const rerank = models.find(({ roles }) => roles.includes("rerank"));
  const warning = data.roots.find((status) => status.warning)?.warning;
  return (
    <div className="stack">
      <p className="muted">
        Searches rank code by its words, which needs no model.
        {embed && ` ${embed.name} adds what is close in meaning.`}
        {rerank && ` ${rerank.name} reranks the best hits.`}
      </p>
      <ul className="card card-list plain-list" aria-label="Indexed folders">
        {data.roots.map((status) => (
          <li key={status.root}>
            <strong title={status.root}>{folderName(status.root)}</strong>
            {workOf(status) ? (
              <IndexProgress status={status} />
            ) : (
              <p className="muted small">{summaryOf(status)}</p>
            )}
          </li>
        ))}
      </ul>
      {warning && <Notice level="warning">{warning}</Notice>}
      <div>
        <Button
          busy={data.roots.some(({ state }) => state === "scanning" || state === "building")}
          onClick={() => app.attempt((client) => client.request("index/build", {}))}
        >
          Update the index
        </Button>
      </div>
      {(!embed || embed.provider === "transformers.js") && <ModelOffer isConfigured={embed !== undefined} />}
    </div>
  );
}

function summaryOf({ state, files, bytesOnDisk, limited, vectors }: IndexStatus): string {
  if (state === "idle") return "The next search brings it up to date.";
  return [
    counted(files, "file"),
    megabytes(bytesOnDisk),
    ...(vectors ? [`${exactCount(vectors.embedded)} of ${counted(vectors.chunks, "chunk")} embedded`] : []),
    ...(limited || vectors?.limited ? ["too large, so the deepest files are left out"] : []),
  ].join(" · ");
}

function ModelOffer({ isConfigured }: { isConfigured: boolean }) {
  const app = useApp();
  const { data } = useRequest("index/localModel", {}, "index/progress", "config/changed");
  const { running, error } = useStore(app.downloads.embed, (state) => state);
  if (!data || (data.installed && isConfigured)) return null;

  async function install(): Promise<void> {
    const work = (signal: AbortSignal) => app.client.request("index/installModel", {}, signal);
    if (!(await download(app.downloads.embed, "embedding", work))) return;
    await app.attempt((client) => client.request("index/build", {}));
  }

  return (
    <>
      <p className="muted">
        A small embedding model on this machine also finds code that uses other words than your question.
        {!data.installed &&
          " It downloads all-MiniLM-L6-v2 from Hugging Face (24 MB) and ONNX Runtime from npm (115 MB)."}
      </p>
      <div className="row wrap">
        <Button icon={data.installed ? undefined : Download} busy={running !== undefined} onClick={install}>
          {data.installed ? "Use the embedding model" : "Install the embedding model"}
        </Button>
        {running && <Button onClick={running.stop}>Stop</Button>}
      </div>
      <ErrorNotice error={error} onDismiss={() => app.downloads.embed.set({})} />
    </>
  );
}
