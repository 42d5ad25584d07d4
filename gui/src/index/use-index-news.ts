import { useEffect, useState } from "react";
import type { IndexStatus } from "../../../protocol/methods/index.ts";
import { useClient } from "../app/hooks.ts";

/** The latest status of each root that the core has told of. It asks for nothing, so it opens no index. */
export function useIndexNews(): IndexStatus[] {
  const client = useClient();
  const [byRoot, setByRoot] = useState<Record<string, IndexStatus>>({});
  useEffect(() => {
    setByRoot({});
    return client.on("index/progress", (status) =>
      setByRoot((known) => ({ ...known, [status.root]: status })),
    );
  }, [client]);
  return Object.values(byRoot);
}
