import type { CompletionStatus } from "../../../protocol/methods/completion.ts";
import type { Params } from "../../../protocol/methods.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Checkbox } from "../components/fields.tsx";
import { Notice } from "../components/notice.tsx";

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

  if (!status) return error && <Notice level="error">{error}</Notice>;
  if (status.state === "noModel") {
    return (
      <p className="muted">Give a model the autocomplete role to get suggestions as you type in an editor.</p>
    );
  }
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
        <ul className="plain-list card settings-list" aria-label="Languages">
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
