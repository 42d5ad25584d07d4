import { ScrollText, Webhook } from "lucide-react";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";

export function RulesSection() {
  const app = useApp();
  return (
    <>
      <p className="muted">Rules tell the model how to work. Hooks are your own programs, run as it works.</p>
      <div className="row wrap">
        <Button icon={ScrollText} onClick={() => app.show("rules")}>
          Rules and skills
        </Button>
        <Button icon={Webhook} onClick={() => app.show("hooks")}>
          Hooks
        </Button>
      </div>
    </>
  );
}
