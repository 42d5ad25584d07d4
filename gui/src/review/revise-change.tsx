import { Pencil } from "lucide-react";
import { useState } from "react";
import { useApp } from "../app/hooks.ts";
import { IconButton } from "../components/button.tsx";
import { ConfirmDialog } from "../components/dialog.tsx";
import { TextArea } from "../components/fields.tsx";
import "./review.css";

interface ReviseChangeProps {
  taskId: string;
  approvalId: string;
  name: string;
}

/** Lets the user change a proposed edit, and allows it in that form. */
export function ReviseChange({ taskId, approvalId, name }: ReviseChangeProps) {
  const app = useApp();
  const [proposed, setProposed] = useState<{ text: string; firstChange: number }>();
  const [text, setText] = useState<string>();

  const open = () =>
    app.attempt(async (client) => {
      const { before, after } = await client.request("approval/read", { taskId, approvalId });
      // A text area has only LF. The core gives the lines their ends back.
      const [old = "", now = ""] = [before, after].map((side) => side?.replace(/\r\n?/g, "\n"));
      let firstChange = 0;
      while (firstChange < now.length && old[firstChange] === now[firstChange]) firstChange++;
      setText(undefined);
      setProposed({ text: now, firstChange });
    });

  async function allow(): Promise<void> {
    await app.attempt(async (client) => {
      if (text !== undefined) await client.request("approval/revise", { taskId, approvalId, text });
      await client.request("approval/answer", { taskId, approvalId, decision: "allow" });
      setProposed(undefined);
    });
    app.focusComposer();
  }

  const close = () => setProposed(undefined);
  return (
    <>
      <IconButton icon={Pencil} label="Edit the change" onClick={open} />
      {proposed && (
        <ConfirmDialog wide title={`Edit ${name}`} verb="Allow as edited" onClose={close} onSubmit={allow}>
          <div className="revise">
            <TextArea
              label="The file after the change"
              hint="The model is told what you changed."
              rows={20}
              wrap="off"
              spellCheck={false}
              value={text ?? proposed.text}
              onChange={setText}
              onFocus={({ currentTarget }) =>
                text === undefined && reveal(currentTarget, proposed.firstChange)
              }
            />
          </div>
        </ConfirmDialog>
      )}
    </>
  );
}

function reveal(area: HTMLTextAreaElement, offset: number): void {
  const linesIn = (text: string) => text.split("\n").length;
  area.setSelectionRange(offset, offset);
  area.scrollTop = (area.scrollHeight * (linesIn(area.value.slice(0, offset)) - 4)) / linesIn(area.value);
}
