import type { Scheme } from "../theme/theme.ts";
import type { Picture, renderDiagram } from "./render-diagram.ts";

declare global {
  interface Window {
    /** Only in diagram.html. */
    renderDiagram?: typeof renderDiagram;
  }
}

const MAX_KEPT = 50;

/** Rows leave and enter the page as it scrolls, and drawing is slow. */
const kept = new Map<string, Promise<Picture>>();
let queue: Promise<unknown> = Promise.resolve();
let renderer: typeof renderDiagram | undefined;

/** Mermaid measures with inline styles. An editor's policy admits them; `axle web` does so only in this frame. */
async function loadRenderer(isEditor: boolean): Promise<typeof renderDiagram> {
  if (isEditor) return (await import("./render-diagram.ts")).renderDiagram;

  const frame = Object.assign(document.createElement("iframe"), { src: "diagram.html", inert: true });
  frame.className = "diagram-measure";
  await new Promise((resolve) => {
    frame.onload = resolve;
    document.body.append(frame);
  });
  const render = frame.contentDocument?.defaultView?.renderDiagram;
  if (render) return render;
  frame.remove();
  throw new Error("Its page did not load.");
}

export function drawDiagram(source: string, scheme: Scheme, isEditor: boolean): Promise<Picture> {
  const key = scheme + source;
  const draw = async (): Promise<Picture> => {
    renderer ??= await loadRenderer(isEditor);
    return renderer(source, scheme);
  };
  // Mermaid's settings are global, so one at a time.
  const picture = kept.get(key) ?? queue.then(draw);
  queue = Promise.allSettled([queue, picture]).then(() => {});
  kept.set(key, picture);
  picture.catch(() => kept.delete(key));
  if (kept.size > MAX_KEPT) kept.delete(kept.keys().next().value ?? "");
  return picture;
}
