import { existsSync } from "node:fs";
import { resolvePath, type Workspace } from "../workspace/workspace.ts";

/** As compilers print a place (`a.ts:10`, `a.ts:10:5`, `a.ts:10-20`), and as links do (`a.ts#L10-L20`). */
const WITH_LINES = /^(.+?)(?::|#L?)([1-9]\d{0,8})(?:-L?([1-9]\d{0,8})|:\d+)?$/s;

export interface Place {
  path: string;
  lines?: { startLine: number; endLine: number };
}

/** A file whose name only looks as if it had lines is taken whole. */
export function placeOf(workspace: Workspace, written: string): Place {
  const path = resolvePath(workspace, written);
  const [, name, from, to = from] = WITH_LINES.exec(written) ?? [];
  if (!name || existsSync(path)) return { path };

  const ends = [Number(from), Number(to)];
  return {
    path: resolvePath(workspace, name),
    lines: { startLine: Math.min(...ends), endLine: Math.max(...ends) },
  };
}
