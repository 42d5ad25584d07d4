import { Trash2 } from "lucide-react";
import { type FormEvent, useState } from "react";
import type { PluginInfo } from "../../../protocol/methods/plugins.ts";
import { useApp, useClient, useRequest } from "../app/hooks.ts";
import { Button, IconButton } from "../components/button.tsx";
import { TextField } from "../components/fields.tsx";
import { Notice } from "../components/notice.tsx";
import "./plugins.css";

export function PluginsSection() {
  const app = useApp();
  const { data, error, reload } = useRequest("plugin/list", {}, "config/changed");
  const remove = (name: string) =>
    app.attempt((client) => client.request("plugin/remove", { name })).then(reload);

  return (
    <div className="stack">
      {error && <Notice level="error">{error}</Notice>}
      {data && data.plugins.length > 0 && (
        <ul className="card plain-list plugins" aria-label="Plugins">
          {data.plugins.map((plugin) => (
            <Row key={plugin.path} plugin={plugin} onRemove={() => remove(plugin.name)} />
          ))}
        </ul>
      )}
      <InstallForm onInstalled={reload} />
    </div>
  );
}

function Row({ plugin, onRemove }: { plugin: PluginInfo; onRemove(): void }) {
  const { name, path, origin, status, error, output, tools, commands, providers, hooks } = plugin;
  const [isAsking, setAsking] = useState(false);
  const parts = [
    ...tools,
    ...commands.map((each) => `/${each}`),
    ...providers.map((each) => `@${each}`),
    ...hooks,
  ];

  return (
    <li>
      <div className="row">
        <span className="grow" title={path}>
          <strong>{name}</strong>{" "}
          {origin === "workspace" && <span className="muted small">this workspace</span>}
        </span>
        {isAsking ? (
          <Button variant="danger" autoFocus onBlur={() => setAsking(false)} onClick={onRemove}>
            Delete
          </Button>
        ) : (
          plugin.removable && (
            <IconButton icon={Trash2} label={`Delete ${name}`} onClick={() => setAsking(true)} />
          )
        )}
      </div>
      {parts.length > 0 && <p className="muted small">{parts.join(" · ")}</p>}
      {status === "untrusted" && (
        <p className="muted small">It does not run until you trust this workspace.</p>
      )}
      {error && <p className="danger small">{error}</p>}
      {output && (
        <details className="small">
          <summary>Output</summary>
          <pre>{output}</pre>
        </details>
      )}
    </li>
  );
}

function InstallForm({ onInstalled }: { onInstalled(): void }) {
  const client = useClient();
  const [source, setSource] = useState("");
  const [{ isBusy, error }, setState] = useState<{ isBusy?: boolean; error?: string }>({});

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    if (isBusy) return;
    setState({ isBusy: true });
    try {
      await client.request("plugin/install", { source });
      setState({});
      setSource("");
      onInstalled();
    } catch (failure) {
      setState({ error: (failure as Error).message });
    }
  }

  return (
    <form className="stack" onSubmit={submit}>
      <TextField
        label="Path, git URL or npm name"
        hint="A plugin runs with all your rights. Install only what you trust."
        error={error}
        value={source}
        onChange={setSource}
        required
      />
      <div>
        <Button type="submit" busy={isBusy}>
          Install plugin
        </Button>
      </div>
    </form>
  );
}
