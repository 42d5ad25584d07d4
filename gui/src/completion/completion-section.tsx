import { Plus } from "lucide-react";
import { useState } from "react";
import type { CompletionStatus } from "../../../protocol/methods/completion.ts";
import type { Params } from "../../../protocol/methods.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Checkbox } from "../components/fields.tsx";
import { ErrorNotice, Notice } from "../components/notice.tsx";
import { ModelDialog } from "../settings/model-dialog.tsx";

function hintOf({ state, model, snoozedUntil = 0 }: CompletionStatus): string {
  if (state !== "snoozed") return `From ${model}, in VS Code and JetBrains IDEs.`;
  return `Snoozed until ${new Date(snoozedUntil).toLocaleTimeString([], { timeStyle: "short" })}.`;
}

export function CompletionSection() {
  const app = useApp();
  const { data: status, error } = useRequest(
    "completion/status",
    {},
    "config/changed",
    "completion/statusChanged",
  );
  const rates = useRequest("completion/rates", {}).data?.rates ?? [];
  const configure = (change: Params<"completion/configure">) =>
    app.attempt((client) => client.request("completion/configure", change));

  if (!status) return <ErrorNotice error={error} />;
  if (status.state === "noModel") return <NoModel />;
  return (
    <>
      <Checkbox
        label="Suggest code as I type"
        hint={hintOf(status)}
        checked={status.state !== "off"}
        onChange={(enabled) => configure({ enabled })}
      />
      {status.error && <Notice level="warning">{status.error}</Notice>}
      {status.disabledLanguages.length + rates.length > 0 && (
        <ul className="card card-list plain-list settings-list" aria-label="Languages">
          {status.disabledLanguages.map((language) => (
            <li key={language} className="row">
              <span className="grow truncate">Off for {language}</span>
              <Button
                variant="quiet"
                aria-label={`Turn on for ${language}`}
                onClick={() => configure({ enabled: true, language })}
              >
                Turn on
              </Button>
            </li>
          ))}
          {rates.map(({ model, language, shown, accepted }) => (
            <li key={`${model} ${language}`} className="row">
              <span className="grow truncate">
                {language} <span className="small muted">{model}</span>
              </span>
              <span className="small">
                {accepted} of {shown} accepted
              </span>
            </li>
          ))}
        </ul>
      )}
      {rates.length > 0 && <p className="small muted">These counts stay on this machine.</p>}
    </>
  );
}

function NoModel() {
  const providers = useRequest("model/providers", {}).data?.providers;
  const [isAdding, setAdding] = useState(false);
  return (
    <>
      <p className="muted">
        Suggestions as you type in an editor need a model with the autocomplete role. A small, fast one such
        as Qwen Coder or Codestral does best.
      </p>
      <div>
        <Button icon={Plus} onClick={() => setAdding(true)}>
          Add a completion model
        </Button>
      </div>
      {isAdding && providers && (
        <ModelDialog providers={providers} roles={["autocomplete"]} onClose={() => setAdding(false)} />
      )}
    </>
  );
}
