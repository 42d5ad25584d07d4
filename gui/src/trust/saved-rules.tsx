import { X } from "lucide-react";
import { useState } from "react";
import type { WorkspaceTrust } from "../../../protocol/methods/permissions.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { Button, IconButton } from "../components/button.tsx";
import { ErrorNotice } from "../components/notice.tsx";
import { revealHidden } from "../text/reveal-hidden.ts";
import { TrustDialog } from "./trust-dialog.tsx";
import "./trust.css";

/** For Settings: what the user has granted in this workspace, and the way to take it back. */
export function SavedRules() {
  const app = useApp();
  const { data, error, reload } = useRequest("permissions/read", {}, "task/listChanged");

  async function forget(rule: string): Promise<void> {
    await app.attempt((client) => client.request("permissions/forget", { rule }));
    reload();
  }

  return (
    <div className="stack">
      <h3>Always allowed in this workspace</h3>
      <ErrorNotice error={error} />
      {data?.saved.length === 0 && (
        <p className="small muted">Nothing yet. An answer of “Always” adds a rule here.</p>
      )}
      <ul className="card card-list plain-list settings-list saved-rules">
        {data?.saved.map((rule) => (
          <li key={rule} className="row settings-rule">
            <code className="grow trust-text">{revealHidden(rule)}</code>
            <IconButton icon={X} label={`Remove ${rule}`} onClick={() => forget(rule)} />
          </li>
        ))}
      </ul>
      <TrustRow />
    </div>
  );
}

function TrustRow() {
  const { data, reload } = useRequest("trust/read", {}, "config/changed");
  const [shown, setShown] = useState<WorkspaceTrust>();
  if (!data || data.status === "unneeded") return null;

  function close(): void {
    setShown(undefined);
    reload();
  }

  return (
    <div className="row">
      <p className="grow">
        This workspace’s own settings are {data.status === "trusted" ? "trusted" : "ignored"}.
      </p>
      <Button onClick={() => setShown(data)}>Review</Button>
      {shown && <TrustDialog trust={shown} onClose={close} />}
    </div>
  );
}
