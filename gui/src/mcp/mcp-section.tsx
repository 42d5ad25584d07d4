import { Plug } from "lucide-react";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";

/** The way from Settings to the MCP screen. */
export function McpSection() {
  const app = useApp();
  return (
    <div>
      <Button icon={Plug} onClick={() => app.show("mcp")}>
        Manage MCP servers
      </Button>
    </div>
  );
}
