import type { Result } from "../../../protocol/methods.ts";
import type { Action } from "../app/use-action.ts";
import { Spinner } from "../components/icon.tsx";
import { Notice } from "../components/notice.tsx";

export type Tested = Result<"model/test">;

export function TestOutcome({ test, onDismiss }: { test: Action<Tested>; onDismiss?(): void }) {
  const { busy, data, error } = test;
  if (busy) {
    return (
      <p className="row muted" role="status">
        <Spinner /> Waiting for the model…
      </p>
    );
  }
  if (!data && !error) return null;
  return (
    <Notice level={data?.ok ? "success" : "error"} live onDismiss={onDismiss}>
      <strong>{data?.ok ? "It works." : "The test failed."}</strong> {data?.message ?? error}
    </Notice>
  );
}
