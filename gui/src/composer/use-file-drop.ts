import { useEffect, useState } from "react";
import { useApp } from "../app/hooks.ts";
import { attachImages } from "./attachments.ts";

/** Takes files that are dropped anywhere on the page, which a browser would open in its place. */
export function useFileDrop(): boolean {
  const app = useApp();
  const [isDragging, setDragging] = useState(false);

  useEffect(() => {
    const listening = new AbortController();
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setDragging(event.type === "dragover");
      if (event.type === "drop") void attachImages(app, [...event.dataTransfer.files]);
    };
    for (const name of ["dragover", "dragleave", "drop"] as const) {
      window.addEventListener(name, onDrag, { signal: listening.signal });
    }
    return () => listening.abort();
  }, [app]);

  return isDragging;
}
