import mermaid from "mermaid";
import type { Scheme } from "../theme/theme.ts";

export interface Picture {
  /** A data address. Shown as an image, an SVG can neither run nor load anything. */
  url: string;
  width: number;
  height: number;
}

const MAX_SOURCE = 10_000;
const FONT = "Arial, Helvetica, sans-serif";
/** Mermaid measures in the live page, where these would load something before the result becomes an image. */
const LOADS =
  /\bimg["']?\s*:|url\s*\(|image-set|@import|<\s*(img|image|link|style|iframe|video|audio|svg)\b|\b(properties|details)\s+\w+\s*:/i;

let count = 0;

export async function renderDiagram(source: string, scheme: Scheme): Promise<Picture> {
  if (source.length > MAX_SOURCE) throw new Error(`It is longer than ${MAX_SOURCE} characters.`);
  if (LOADS.test(source)) throw new Error("It asks for an image or a style from elsewhere.");

  mermaid.initialize({
    startOnLoad: false,
    securityLevel: "strict",
    suppressErrorRendering: true,
    htmlLabels: false,
    theme: scheme === "dark" ? "dark" : "neutral",
    look: "classic",
    layout: "dagre",
    flowchart: { minNodeWidth: 0 },
    fontFamily: FONT,
    // A diagram's own header may not change these.
    secure: [
      "secure",
      "securityLevel",
      "maxTextSize",
      "maxEdges",
      "htmlLabels",
      "themeCSS",
      "themeVariables",
      "fontFamily",
      "suppressErrorRendering",
      "dompurifyConfig",
    ],
    dompurifyConfig: { ALLOWED_TAGS: ["br", "b", "i"], ALLOWED_ATTR: [] },
  });

  const box = document.body.appendChild(document.createElement("div"));
  box.ariaHidden = "true";
  box.className = "diagram-measure";
  try {
    const { svg } = await mermaid.render(`diagram-${++count}`, source, box);
    const [, , width = 400, height = 300] = /viewBox="([^"]+)"/.exec(svg)?.[1]?.split(" ").map(Number) ?? [];
    return {
      url: `data:image/svg+xml,${encodeURIComponent(svg.replaceAll("&nbsp;", "&#160;"))}`,
      width,
      height,
    };
  } finally {
    box.remove();
  }
}
