import { useState } from "react";
import type { Image } from "../../../protocol/items.ts";
import { Picture, PictureDialog } from "../components/picture.tsx";
import "./tool-images.css";

/** What a tool gave the model to look at, such as a screenshot. */
export function ToolImages({ images }: { images: Image[] }) {
  const [enlarged, setEnlarged] = useState<Image>();

  return (
    <div className="tool-images row wrap">
      {images.map((image, at) => (
        <button key={at} type="button" title="Enlarge" onClick={() => setEnlarged(image)}>
          <Picture of={image} alt={`Result ${at + 1}`} />
        </button>
      ))}
      {enlarged && <PictureDialog of={enlarged} onClose={() => setEnlarged(undefined)} />}
    </div>
  );
}
