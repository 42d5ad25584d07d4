import { useEffect, useState } from "react";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";

/** Most commands are over sooner, and their buttons would only flash. */
const LONG_COMMAND_MS = 1500;

export function CommandActions({ title, ...command }: { taskId: string; commandId: number; title: string }) {
  const app = useApp();
  const [isLong, setLong] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setLong(true), LONG_COMMAND_MS);
    return () => clearTimeout(timer);
  }, []);
  if (!isLong) return null;

  const ask = (method: "command/stop" | "command/detach") => () =>
    app.attempt((client) => client.request(method, command));
  return (
    <div className="command-actions row wrap small">
      <Button onClick={ask("command/detach")}>Continue in background</Button>
      <Button onClick={ask("command/stop")}>Stop command</Button>
      {app.host.isEditor && (
        <Button onClick={() => app.host.post({ type: "openTerminal", ...command, title })}>
          Open in terminal
        </Button>
      )}
    </div>
  );
}
