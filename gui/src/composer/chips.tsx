import { FileText, X } from "lucide-react";
import { useState } from "react";
import type { ContextItem, Image } from "../../../protocol/items.ts";
import { useApp } from "../app/hooks.ts";
import { IconButton } from "../components/button.tsx";
import { Dialog } from "../components/dialog.tsx";
import { Icon } from "../components/icon.tsx";
import { Picture, PictureDialog } from "../components/picture.tsx";
import { languageOfPath } from "../highlight/languages.ts";
import { Code } from "../markdown/code-block.tsx";
import { roughCount } from "../text/counts.ts";
import "./chips.css";

interface ChipsProps {
  context?: ContextItem[];
  images?: Image[];
  onRemove?(attachment: ContextItem | Image): void;
}

const CHARACTERS_PER_TOKEN = 4;

/** What is attached to a message. */
export function Chips({ context = [], images = [], onRemove }: ChipsProps) {
  const { host } = useApp();
  const [shown, setShown] = useState<ContextItem | Image>();
  if (context.length + images.length === 0) return null;

  const close = () => setShown(undefined);

  function open(item: ContextItem): void {
    if (host.isEditor && item.path) host.post({ type: "openFile", path: item.path, line: item.startLine });
    else setShown(item);
  }

  return (
    <ul className="chips plain-list row wrap" aria-label="Attachments">
      {context.map((item, at) => {
        const tokens = roughCount(Math.ceil(item.content.length / CHARACTERS_PER_TOKEN));
        return (
          <li key={at} className="chip row small">
            <button
              type="button"
              className="row"
              title={`${item.description ?? item.name}\nAbout ${tokens} tokens`}
              onClick={() => open(item)}
            >
              <Icon of={FileText} className="muted" />
              <span className="truncate">{item.name}</span>{" "}
              <span className="chip-size muted">{tokens} tok</span>
            </button>
            {onRemove && <IconButton icon={X} label={`Remove ${item.name}`} onClick={() => onRemove(item)} />}
          </li>
        );
      })}
      {images.map((image, at) => (
        <li key={at} className="chip row small">
          <button type="button" className="row" onClick={() => setShown(image)}>
            <Picture of={image} alt="" />
            Image {at + 1}{" "}
            <span className="chip-size muted">{Math.ceil((image.data.length * 0.75) / 1024)} KB</span>
          </button>
          {onRemove && (
            <IconButton icon={X} label={`Remove image ${at + 1}`} onClick={() => onRemove(image)} />
          )}
        </li>
      ))}
      {shown && "data" in shown && <PictureDialog of={shown} onClose={close} />}
      {shown && "name" in shown && (
        <Dialog wide title={shown.name} onClose={close}>
          <div className="chip-content code-block card">
            <Code code={shown.content} language={languageOfPath(shown.path ?? "")} />
          </div>
        </Dialog>
      )}
    </ul>
  );
}
