import { useEffect } from "react";

/** For what shows files that the user edits elsewhere. */
export function useReloadOnFocus(reload: () => void): void {
  useEffect(() => {
    window.addEventListener("focus", reload);
    return () => window.removeEventListener("focus", reload);
  }, [reload]);
}
