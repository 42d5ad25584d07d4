import type { ComponentProps } from "react";
import type { Image } from "../../../protocol/items.ts";
import { Dialog } from "./dialog.tsx";

export function Picture({ of, alt, ...rest }: ComponentProps<"img"> & { of: Image; alt: string }) {
  return <img src={`data:${of.mediaType};base64,${of.data}`} alt={alt} {...rest} />;
}

export function PictureDialog({ of, onClose }: { of: Image; onClose(): void }) {
  return (
    <Dialog wide title="Image" onClose={onClose}>
      <Picture of={of} className="dialog-picture" alt="Enlarged" />
    </Dialog>
  );
}
