import { CodeXml, Workflow } from "lucide-react";
import { useEffect, useState } from "react";
import { messageOf } from "../../../protocol/errors.ts";
import { useApp } from "../app/hooks.ts";
import { useStore } from "../app/store.ts";
import { IconButton } from "../components/button.tsx";
import { Scroller } from "../components/scroller.tsx";
import { Code, CodeBlock } from "./code-block.tsx";
import { drawDiagram } from "./draw-diagram.ts";
import type { Picture } from "./render-diagram.ts";

/** A wide diagram shrinks this far to fit, and then scrolls. */
const SMALLEST_SCALE = 0.6;
/** Mermaid's text is larger than ours. */
const LARGEST_SCALE = 0.85;

export function Diagram({ source }: { source: string }) {
  const app = useApp();
  const scheme = useStore(app.scheme, (value) => value);
  const [{ picture, error }, setResult] = useState<{ picture?: Picture; error?: string }>({});
  const [showsSource, setShowsSource] = useState(false);

  useEffect(() => {
    let isCurrent = true;
    drawDiagram(source, scheme, app.host.isEditor).then(
      (picture) => isCurrent && setResult({ picture }),
      // An error from the frame is no instance of this page's Error.
      (error) => isCurrent && setResult({ error: messageOf(error?.message ?? error).split("\n")[0] }),
    );
    return () => {
      isCurrent = false;
    };
  }, [app, source, scheme]);

  const toggle = picture && (
    <IconButton
      icon={showsSource ? Workflow : CodeXml}
      label={showsSource ? "Show diagram" : "Show source"}
      onClick={() => setShowsSource(!showsSource)}
    />
  );
  return (
    <CodeBlock code={source} info="mermaid" actions={toggle}>
      {picture && !showsSource ? (
        <Scroller label="Diagram" className="diagram">
          <img
            src={picture.url}
            alt="A diagram. Its source has the same content as text."
            width={picture.width}
            height={picture.height}
            style={{ minWidth: picture.width * SMALLEST_SCALE, maxWidth: picture.width * LARGEST_SCALE }}
          />
        </Scroller>
      ) : (
        <Code code={source} />
      )}
      {error && <p className="diagram-error small muted">The diagram was not drawn. {error}</p>}
    </CodeBlock>
  );
}
