import { Suspense, useEffect, useRef, useSyncExternalStore } from "react";
import { ChatScreen } from "../chat/chat-screen.tsx";
import { Boundary } from "../components/boundary.tsx";
import { Button } from "../components/button.tsx";
import { ErrorNotice, Notice } from "../components/notice.tsx";
import { Slot } from "../components/slot.tsx";
import { SideColumn } from "../history/side-column.tsx";
import { Header } from "./header.tsx";
import { useApp, useAppState } from "./hooks.ts";
import { type ScreenName, screens } from "./screens.ts";
import { banners } from "./slots.ts";
import "./shell.css";

const WIDE = "(min-width: 900px)";

function onWidthChange(listener: () => void): () => void {
  const query = matchMedia(WIDE);
  query.addEventListener("change", listener);
  return () => query.removeEventListener("change", listener);
}

export function Shell() {
  const app = useApp();
  const hasClient = useAppState((state) => state.client !== undefined);
  const screen = useAppState((state) => state.screen);
  const error = useAppState((state) => state.error);
  const isWide = useSyncExternalStore(onWidthChange, () => matchMedia(WIDE).matches);
  if (!hasClient) return <ConnectionNotice />;

  return (
    <div className="shell">
      {isWide && screen !== "history" && <SideColumn />}
      <main className="shell-main">
        <Header isWide={isWide} />
        <ConnectionNotice />
        <div className="shell-banners column stack">
          <Slot of={banners} props={{}} />
          <ErrorNotice error={error} onDismiss={() => app.update({ error: undefined })} />
        </div>
        <Boundary key={screen}>{screen === "chat" ? <ChatScreen /> : <OtherScreen name={screen} />}</Boundary>
      </main>
    </div>
  );
}

function OtherScreen({ name }: { name: Exclude<ScreenName, "chat"> }) {
  const app = useApp();
  const section = useRef<HTMLElement>(null);
  const { title, Content } = screens[name];

  // The button that led here may be gone, and the keyboard needs a place to go on from.
  useEffect(() => {
    const first = section.current?.querySelector<HTMLElement>("input[type=search]") ?? section.current;
    if (document.hasFocus()) first?.focus();
  }, []);

  return (
    <section
      ref={section}
      className="shell-screen"
      aria-label={title}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it.
      tabIndex={0}
      onKeyDown={(event) => {
        const isTaken = event.defaultPrevented || (event.target as Element).closest("dialog");
        if (event.key === "Escape" && !isTaken) app.show(app.state.get().backTo);
      }}
    >
      <div className="column">
        <Suspense>
          <Content />
        </Suspense>
      </div>
    </section>
  );
}

function ConnectionNotice() {
  const { host } = useApp();
  const lost = useAppState((state) => state.lost);
  if (!lost) return null;

  const restart = <Button onClick={() => host.post({ type: "restartCore" })}>Restart</Button>;
  return (
    <div className="shell-banners column">
      <Notice level={lost.final ? "error" : "warning"} live actions={lost.final && restart}>
        <strong>{lost.final ? "Axle is not running." : "Reconnecting…"}</strong> {lost.reason}
      </Notice>
    </div>
  );
}
