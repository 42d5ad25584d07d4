import { lazy, type PropsWithChildren, Suspense, useState } from "react";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Notice } from "../components/notice.tsx";
import { useSettings } from "./use-settings.ts";

const FirstRun = lazy(() => import("./first-run.tsx"));

/** Shows the set-up in place of a new task while no model can chat. One that was discovered works without it. */
export function FirstRunGate({ children }: PropsWithChildren) {
  const app = useApp();
  const { data } = useSettings();
  const [isOpen, setOpen] = useState(false);
  const [isNoted, setNoted] = useState(false);
  const model = data?.models.find(
    ({ roles, origin, fault }) => roles.includes("chat") && !(origin === "discovered" && fault),
  );
  const isConfigured = model !== undefined && model.origin !== "discovered";
  const isNeeded = data !== undefined && !data.error && !model;

  // It stays open when a server turns up meanwhile, so that nothing typed is lost.
  if (isOpen ? isConfigured : isNeeded) setOpen(!isOpen);

  function leave(): void {
    setOpen(false);
    app.focusComposer();
  }

  if (isOpen) {
    return (
      <Suspense>
        <FirstRun onDone={() => app.focusComposer()} onSkip={model && leave} />
      </Suspense>
    );
  }
  return (
    <>
      {model?.origin === "discovered" && !isNoted && (
        <div className="shell-banners column">
          <Notice
            level="info"
            onDismiss={() => setNoted(true)}
            actions={<Button onClick={() => setOpen(true)}>Choose a model</Button>}
          >
            Axle found <strong>{model.name}</strong> and will use it.
          </Notice>
        </div>
      )}
      {children}
    </>
  );
}
