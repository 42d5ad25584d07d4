import type { WorkspaceTrust } from "../../../protocol/methods/permissions.ts";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Dialog } from "../components/dialog.tsx";
import { Scroller } from "../components/scroller.tsx";
import { revealHidden } from "../text/reveal-hidden.ts";
import "./trust.css";

interface TrustDialogProps {
  trust: WorkspaceTrust;
  /** Called with or without an answer. */
  onClose(): void;
}

/** Shows the whole of each file that the workspace wants Axle to act on. */
export function TrustDialog({ trust: { root, wants, fingerprint }, onClose }: TrustDialogProps) {
  const app = useApp();

  async function answer(trusted: boolean): Promise<void> {
    await app.attempt((client) => client.request("trust/answer", { trusted, fingerprint }));
    onClose();
  }

  const actions = (
    <>
      <Button onClick={() => answer(false)}>Don’t trust</Button>
      <Button variant="primary" onClick={() => answer(true)}>
        Trust
      </Button>
    </>
  );
  return (
    <Dialog title="Trust this workspace?" wide onClose={onClose} actions={actions}>
      <p className="trust-text">
        These files came with <code>{revealHidden(root)}</code>. They could send your code and keys elsewhere,
        or let commands run unasked. You will be asked again if they change.
      </p>
      {wants.map(({ path, purpose, text, changed }) => (
        <section key={path} className="trust-text">
          <h3>
            {revealHidden(path)} {changed && <span className="muted">(changed)</span>}
          </h3>
          <p className="small muted">{purpose}</p>
          <Scroller label={path} className="trust-file">
            <pre>{revealHidden(text)}</pre>
          </Scroller>
        </section>
      ))}
    </Dialog>
  );
}
