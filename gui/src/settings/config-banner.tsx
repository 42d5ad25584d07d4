import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Notice } from "../components/notice.tsx";
import { useSettings } from "./use-settings.ts";

export function ConfigBanner() {
  const { host } = useApp();
  const { data } = useSettings();
  if (!data?.error) return null;

  const { message, path, line } = data.error;
  const open = host.isEditor && path && (
    <Button onClick={() => host.post({ type: "openFile", path, line })}>Go to line {line}</Button>
  );
  return (
    <Notice level="error" live actions={open}>
      <strong>The config has an error.</strong>{" "}
      {data.models.length > 0 && "The last working one stays in use."}
      {`\n${message}`}
    </Notice>
  );
}
