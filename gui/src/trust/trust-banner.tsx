import { useState } from "react";
import type { WorkspaceTrust } from "../../../protocol/methods/permissions.ts";
import { useRequest } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Notice } from "../components/notice.tsx";
import { TrustDialog } from "./trust-dialog.tsx";

export function TrustBanner() {
  const { data, reload } = useRequest("trust/read", {}, "config/changed", "task/listChanged");
  // The answer is for the files as they were when the dialog opened.
  const [shown, setShown] = useState<WorkspaceTrust>();
  if (data?.status !== "undecided") return null;

  function close(): void {
    setShown(undefined);
    reload();
  }

  return (
    <>
      <Notice level="warning" actions={<Button onClick={() => setShown(data)}>Review</Button>}>
        {data.wants.some(({ changed }) => changed)
          ? "This workspace’s settings have changed. Axle ignores them until you trust them."
          : "This workspace has settings of its own. Axle ignores them until you trust them."}
      </Notice>
      {shown && <TrustDialog trust={shown} onClose={close} />}
    </>
  );
}
