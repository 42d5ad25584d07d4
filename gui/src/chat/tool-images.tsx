import { useState } from "react";
import type { Image } from "../../../protocol/items.ts";
import { Dialog } from "../components/dialog.tsx";
import "./tool-images.css";

/** What a tool gave the model to look at, such as a screenshot. */
export function ToolImages({ images }: { images: Image[] }) {
  const [enlarged, setEnlarged] = useState<string>();
  const addresses = images.map(({ mediaType, data }) => `data:${mediaType};base64,${data}`);

  return (
    <div className="tool-images row wrap">
      {addresses.map((address, at) => (
        <button key={at} type="button" title="Enlarge" onClick={() => setEnlarged(address)}>
          <img src={address} alt={`Result ${at + 1}`} />
        </button>
      ))}
      {enlarged && (
        <Dialog wide title="Image" onClose={() => setEnlarged(undefined)}>
          <img className="tool-picture" src={enlarged} alt="The result, enlarged" />
        </Dialog>
      )}
    </div>
  );
}
