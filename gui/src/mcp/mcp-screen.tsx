import { Plus } from "lucide-react";
import { useState } from "react";
import { useRequest } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { ErrorNotice, Notice } from "../components/notice.tsx";
import { AddDialog } from "./add-dialog.tsx";
import { RegistrySearch } from "./registry-search.tsx";
import { ServerRow } from "./server-row.tsx";
import "./mcp.css";

export default function McpScreen() {
  const { data, error } = useRequest("mcp/list", { start: true }, "mcp/changed", "config/changed");
  const [isAdding, setAdding] = useState(false);

  return (
    <div className="mcp-screen stack">
      <ErrorNotice error={error} />
      {data?.warnings.map((warning) => (
        <Notice key={warning} level="warning">
          {warning}
        </Notice>
      ))}
      {data?.servers.length === 0 && (
        <p className="muted">
          An MCP server gives the model more tools. Those that you set up for Cline or Continue, or in
          .mcp.json, show here by themselves.
        </p>
      )}
      {data && data.servers.length > 0 && (
        <ul className="card card-list plain-list mcp-list" aria-label="Servers">
          {data.servers.map((server) => (
            <ServerRow key={server.name} server={server} />
          ))}
        </ul>
      )}
      <div>
        <Button icon={Plus} onClick={() => setAdding(true)}>
          Add a server
        </Button>
      </div>
      {isAdding && <AddDialog onClose={() => setAdding(false)} />}
      <RegistrySearch />
    </div>
  );
}
