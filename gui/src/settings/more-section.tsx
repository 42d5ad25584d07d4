import { Plug, ScrollText, Webhook } from "lucide-react";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";

/** The way to the screens that have too much for a section. */
export function MoreSection() {
  const app = useApp();
  return (
    <>
      <p className="muted">
        MCP servers give the model tools, and rules tell it how to work. Hooks are your own programs, run as
        it works.
      </p>
      <div className="row wrap">
        <Button icon={Plug} onClick={() => app.show("mcp", "settings")}>
          MCP servers
        </Button>
        <Button icon={ScrollText} onClick={() => app.show("rules", "settings")}>
          Rules and skills
        </Button>
        <Button icon={Webhook} onClick={() => app.show("hooks", "settings")}>
          Hooks
        </Button>
      </div>
    </>
  );
}
