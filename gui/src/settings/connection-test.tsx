import { useEffect, useRef, useState } from "react";
import { messageOf } from "../../../protocol/errors.ts";
import type { Params } from "../../../protocol/methods.ts";
import { useClient } from "../app/hooks.ts";
import { Spinner } from "../components/icon.tsx";
import { Notice } from "../components/notice.tsx";

type Outcome = "running" | { ok: boolean; message: string } | undefined;

export function useConnectionTest() {
  const client = useClient();
  const [outcome, setOutcome] = useState<Outcome>();
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  function clear(): void {
    running.current?.abort();
    setOutcome(undefined);
  }

  async function run(params: Params<"model/test">): Promise<void> {
    clear();
    running.current = new AbortController();
    const { signal } = running.current;
    setOutcome("running");
    const result = await client
      .request("model/test", params, signal)
      .catch((error) => ({ ok: false, message: messageOf(error) }));
    if (!signal.aborted) setOutcome(result);
  }

  return { outcome, run, clear };
}

export function TestOutcome({ outcome, onDismiss }: { outcome: Outcome; onDismiss?(): void }) {
  if (!outcome) return null;
  if (outcome === "running") {
    return (
      <p className="row muted" role="status">
        <Spinner /> Waiting for the model…
      </p>
    );
  }
  return (
    <Notice level={outcome.ok ? "success" : "error"} live onDismiss={onDismiss}>
      <strong>{outcome.ok ? "It works." : "The test failed."}</strong> {outcome.message}
    </Notice>
  );
}
