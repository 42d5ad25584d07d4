import { Check, Copy } from "lucide-react";
import { useEffect, useState } from "react";
import { useApp } from "../app/hooks.ts";
import { IconButton } from "./button.tsx";

export function CopyButton({ text, label }: { text: string; label: string }) {
  const { host } = useApp();
  const [copied, setCopied] = useState(false);

  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), 1500);
    return () => clearTimeout(timer);
  }, [copied]);

  function copy(): void {
    host.post({ type: "copy", text });
    setCopied(true);
  }
  return <IconButton icon={copied ? Check : Copy} label={copied ? "Copied" : label} onClick={copy} />;
}
