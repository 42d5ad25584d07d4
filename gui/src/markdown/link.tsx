import type { MouseEvent, ReactNode } from "react";
import { useApp, useAppState } from "../app/hooks.ts";
import { joinPath } from "../text/paths.ts";

/** A path below the workspace, perhaps with a line: `src/a.ts:12` or `src/a.ts#L12`. */
const FILE_TARGET = /^(?![/\\~])(?!.*\.\.)([^:#?]+)(?:(?::|#L)(\d+)\S*)?$/;

export function useWorkspaceFile(target: string): { path: string; line?: number } | undefined {
  const root = useAppState((state) => (state.view?.task ?? state).workspaceRoots[0]);
  const [, file, line] = FILE_TARGET.exec(target) ?? [];
  return root && file ? { path: joinPath(root, file), line: line ? Number(line) : undefined } : undefined;
}

/** Only web addresses, and files of the workspace in an editor, become links. Any other stays text. */
export function Link({ target, children }: { target: string; children: ReactNode }) {
  const { host } = useApp();
  const file = useWorkspaceFile(target);

  if (/^https?:\/\//i.test(target) && URL.canParse(target)) {
    const url = new URL(target).href;
    const open = (event: MouseEvent): void => {
      event.preventDefault();
      // VS Code would open it a second time.
      event.stopPropagation();
      host.post({ type: "openLink", url });
    };
    return (
      <a href={url} title={url} rel="noopener noreferrer" onClick={open}>
        {children}
      </a>
    );
  }
  if (!file || !host.isEditor) return <span title={target}>{children}</span>;
  return (
    <button
      type="button"
      className="link"
      title={target}
      onClick={() => host.post({ type: "openFile", ...file })}
    >
      {children}
    </button>
  );
}

/** In an editor, `src/a.ts` and `a.ts:12` open the file. A bare `a.b` is more often code. */
export function CodeSpan({ text }: { text: string }) {
  const isPath = /^[\w./-]+\.[a-z]\w*(:[\d:-]+)?$/i.test(text) && /[/:]/.test(text);
  const code = <code>{text}</code>;
  return isPath ? <Link target={text}>{code}</Link> : code;
}
