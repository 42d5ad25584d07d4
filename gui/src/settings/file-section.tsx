import { FileText } from "lucide-react";
import type { Settings } from "../../../protocol/methods/config.ts";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Notice } from "../components/notice.tsx";

export function FileSection({ settings: { path, inheritedFrom, warnings } }: { settings: Settings }) {
  const { host } = useApp();
  const open = () => host.post({ type: "openFile", path: inheritedFrom ?? path });
  return (
    <>
      <p className="muted settings-text">
        {inheritedFrom ? (
          <>
            Axle is using Continue's <code>{inheritedFrom}</code>, and never changes it. Your first change
            here copies it to <code>{path}</code>.
          </>
        ) : (
          <>
            Changes are saved to <code>{path}</code>, with your comments kept. The file has more settings, and
            edits to it apply at once.
          </>
        )}
      </p>
      {warnings.length > 0 && <Notice level="warning">{warnings.join("\n")}</Notice>}
      {host.isEditor && (
        <div>
          <Button icon={FileText} onClick={open}>
            Open the file
          </Button>
        </div>
      )}
    </>
  );
}
