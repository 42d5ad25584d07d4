import { type FormEvent, useState } from "react";
import type { PluginInfo } from "../../../protocol/methods/plugins.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { useAction } from "../app/use-action.ts";
import { Button } from "../components/button.tsx";
import { DeleteButton } from "../components/delete-button.tsx";
import { TextField } from "../components/fields.tsx";
import { ErrorNotice } from "../components/notice.tsx";
import "./plugins.css";

export function PluginsSection() {
  const app = useApp();
  const { data, error, reload } = useRequest("plugin/list", {}, "config/changed");
  const remove = (name: string) =>
    app.attempt((client) => client.request("plugin/remove", { name })).then(reload);

  return (
    <div className="stack">
      <ErrorNotice error={error} />
      {data && data.plugins.length > 0 && (
        <ul className="card card-list plain-list plugins" aria-label="Plugins">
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
        {plugin.removable && <DeleteButton name={name} onDelete={onRemove} />}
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
  const [source, setSource] = useState("");
  const { busy, error, run } = useAction();

  function submit(event: FormEvent): void {
    event.preventDefault();
    void run(async (client) => {
      await client.request("plugin/install", { source });
      setSource("");
      onInstalled();
    });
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
        <Button type="submit" busy={busy}>
          Install plugin
        </Button>
      </div>
    </form>
  );
}
