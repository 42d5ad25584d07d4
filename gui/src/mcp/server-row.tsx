import { ChevronDown, ChevronRight, Play } from "lucide-react";
import { useState } from "react";
import type { McpServer, McpTool } from "../../../protocol/methods/mcp.ts";
import type { Params } from "../../../protocol/methods.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { useAction } from "../app/use-action.ts";
import { Button, IconButton } from "../components/button.tsx";
import { ConfirmDialog, Dialog } from "../components/dialog.tsx";
import { Checkbox, TextField } from "../components/fields.tsx";
import { ErrorNotice, Notice } from "../components/notice.tsx";
import { Link } from "../markdown/link.tsx";
import { counted } from "../text/counts.ts";
import { TryDialog } from "./try-dialog.tsx";

const STATES = {
  off: "Off",
  idle: "Not started",
  starting: "Starting…",
  ready: "Ready",
  signIn: "Needs a sign-in",
  failed: "Failed",
};
const MAX_TOOLS_SHOWN = 30;

function useSwitch() {
  const app = useApp();
  return (params: Params<"mcp/set">) => app.attempt((client) => client.request("mcp/set", params));
}

export function ServerRow({ server }: { server: McpServer }) {
  const { name, state, error, tools } = server;
  const [isOpen, setOpen] = useState(false);
  const set = useSwitch();

  return (
    <li className="stack">
      <div className="row">
        <IconButton
          icon={isOpen ? ChevronDown : ChevronRight}
          label={`Details of ${name}`}
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        />
        <div className="grow">
          <strong>{name}</strong>
          <p className={`small muted mcp-state mcp-${state}`}>
            {STATES[state]}
            {state === "ready" && ` · ${counted(tools.length, "tool")}`}
          </p>
        </div>
        <Checkbox
          label="On"
          aria-label={`${name} on`}
          checked={state !== "off"}
          onChange={(enabled) => set({ server: name, enabled })}
        />
      </div>
      {error && <Notice level={state === "failed" ? "error" : "warning"}>{error}</Notice>}
      {state === "signIn" && <SignIn server={name} />}
      {isOpen && <Details server={server} />}
    </li>
  );
}

function SignIn({ server }: { server: string }) {
  const { data, busy, error, run } = useAction<{ url: string }>();
  return (
    <>
      <div className="row wrap">
        <Button busy={busy} onClick={() => run((client) => client.request("mcp/signIn", { server }))}>
          {data ? "Start again" : "Sign in"}
        </Button>
        {data && <Link target={data.url}>Continue at {new URL(data.url).host}</Link>}
      </div>
      <ErrorNotice error={error} />
    </>
  );
}

function Details({
  server: { name, target, source, state, tools, resources, prompts, signedIn, removable },
}: {
  server: McpServer;
}) {
  const app = useApp();
  const [filter, setFilter] = useState("");
  const [dialog, setDialog] = useState<"logs" | "remove">();
  const close = () => setDialog(undefined);
  const ask = (method: "mcp/restart" | "mcp/signOut" | "mcp/remove") =>
    app.attempt((client) => client.request(method, { server: name }));
  const matching = tools.filter((tool) => tool.name.toLowerCase().includes(filter.trim().toLowerCase()));

  return (
    <>
      {target && <pre className="mcp-text">{target}</pre>}
      <p className="small muted">
        {counted(resources, "resource")} and {counted(prompts, "prompt")}. From {source}
      </p>
      <div className="row wrap">
        {state !== "off" && <Button onClick={() => ask("mcp/restart")}>Restart</Button>}
        <Button onClick={() => setDialog("logs")}>Logs</Button>
        {signedIn && <Button onClick={() => ask("mcp/signOut")}>Sign out</Button>}
        {removable && <Button onClick={() => setDialog("remove")}>Remove</Button>}
      </div>
      {tools.length > MAX_TOOLS_SHOWN && (
        <TextField
          label="Find a tool"
          hint={`${Math.min(matching.length, MAX_TOOLS_SHOWN)} of ${tools.length} are shown.`}
          value={filter}
          onChange={setFilter}
        />
      )}
      <ul className="plain-list stack" aria-label={`Tools of ${name}`}>
        {matching.slice(0, MAX_TOOLS_SHOWN).map((tool) => (
          <ToolRow key={tool.name} server={name} tool={tool} />
        ))}
      </ul>
      {dialog === "logs" && <Logs server={name} onClose={close} />}
      {dialog === "remove" && (
        <ConfirmDialog
          title={`Remove ${name}?`}
          verb="Remove"
          danger
          onClose={close}
          onSubmit={() => ask("mcp/remove").then(close)}
        >
          <p>Its entry is deleted from {source}.</p>
        </ConfirmDialog>
      )}
    </>
  );
}

function ToolRow({ server, tool }: { server: string; tool: McpTool }) {
  const { name, description, enabled, autoApprove, readOnly } = tool;
  const [isTrying, setTrying] = useState(false);
  const set = useSwitch();

  return (
    <li className="mcp-tool">
      <div className="row wrap">
        <div className="mcp-tool-name">
          <Checkbox
            label={name}
            checked={enabled}
            onChange={(on) => set({ server, tool: name, enabled: on })}
          />
        </div>
        <Checkbox
          label="Auto-approve"
          aria-label={`Auto-approve ${name}`}
          checked={autoApprove}
          disabled={!enabled}
          onChange={(on) => set({ server, tool: name, autoApprove: on })}
        />
        <IconButton icon={Play} label={`Try ${name}`} disabled={!enabled} onClick={() => setTrying(true)} />
      </div>
      <p className="small muted mcp-description">
        {readOnly && "Read-only. "}
        {description}
      </p>
      {isTrying && <TryDialog server={server} tool={tool} onClose={() => setTrying(false)} />}
    </li>
  );
}

function Logs({ server, onClose }: { server: string; onClose(): void }) {
  const { data, error, reload } = useRequest("mcp/logs", { server }, "mcp/changed");
  return (
    <Dialog
      title={`Logs of ${server}`}
      wide
      onClose={onClose}
      actions={<Button onClick={reload}>Refresh</Button>}
    >
      <ErrorNotice error={error} />
      {data && <pre className="mcp-text">{data.text || "It has logged nothing."}</pre>}
    </Dialog>
  );
}
