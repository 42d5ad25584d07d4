import { useEffect, useState } from "react";
import { useApp, useAppState } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Notice } from "../components/notice.tsx";
import { IndexProgress, workOf } from "./index-progress.tsx";
import { useIndexNews } from "./use-index-news.ts";

/** Work that is over sooner than this is not worth moving the page for. */
const QUIET_MS = 700;

export function IndexBanner() {
  const app = useApp();
  const isInSettings = useAppState(({ screen }) => screen === "settings");
  const statuses = useIndexNews();
  const working = statuses.find(workOf);
  const isLasting = useLasting(working !== undefined);
  // The config's own banner tells of its errors, and those come with no vectors.
  const warning = statuses.find(({ warning, vectors }) => warning && vectors)?.warning;
  const [dismissed, setDismissed] = useState<string>();

  if (isInSettings) return null;
  if (working && isLasting) {
    return (
      <section className="index-banner" aria-label="Code index">
        <IndexProgress status={working} />
      </section>
    );
  }
  if (!warning || warning === dismissed) return null;
  return (
    <Notice
      level="warning"
      actions={<Button onClick={() => app.show("settings")}>Open Settings</Button>}
      onDismiss={() => setDismissed(warning)}
    >
      <strong>Code search is going without a model.</strong> {warning}
    </Notice>
  );
}

function useLasting(isOn: boolean): boolean {
  const [hasLasted, setLasted] = useState(false);
  useEffect(() => {
    setLasted(false);
    const timer = isOn ? setTimeout(setLasted, QUIET_MS, true) : undefined;
    return () => clearTimeout(timer);
  }, [isOn]);
  return hasLasted;
}
